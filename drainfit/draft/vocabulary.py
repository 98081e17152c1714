"""What the words in headers and file names mean, in English, Dutch, German, French and Spanish."""

import re
import unicodedata
from functools import lru_cache

from drainfit.config.units import parse_unit
from drainfit.records.cells.names import split_header

# What a text speaks of, as keys of `_CONCEPTS`.
Concepts = frozenset[str]
# Each pattern matches a whole word, in lower case and without accents. The first to match counts.
_CONCEPTS = {
    "other": (
        "batt.*|volt.*|record|rec|rn|flags?|qc|qa|quality|cd|readings|std|sd|stdev|error|ec|ph"
        "|conducti.*|salin.*|moisture|vwc|turbid.*|snow.*|direction|dir|dew.*|duration"
        "|gusts?|net|apparent|panel|ptemp|serial|easting|northing|latitude|longitude|lat|lon"
        "|elapsed|seconds|ms|index|id|stn|probability|vap.*|vpd|damp[fd].*|tension|suction|ratio"
        "|coefficient|deficit|storage|recharge|seepage|monthly|annual|yearly|diameter|class|code"
    ),
    "gas": "gas(es|ses)?|gaz|ghg|co2|n2o|methaa?ne?|respiration",
    "substance": (
        "conc(en.*|s)?|konz.*|loads?|loading|loss(es)?|leached|.*[fv]racht|.*gehalte?|teneur|nitr.*"
        "|no[23x].*|nh[34].*|[ps]o4.*|ammoni.*|.*phosph.*|.*fosf.*|.*sti[ck]+stoff?|azote"
        "|chlori.*|bromi.*|sul[fp]h?at.*|carbon|oxygen|sediments?|solids|tracer|.*icides?|nutrients?"
        "|isotop.*|mass[ae]?|weights?|.*gewicht|poids|peso|density|yields?|biomass|.*opbrengst"
        "|.*ertrag|rendement|rendimiento|[mukμ]g(l|n|p|ha)?|lbs?|pp[mb]|[muμ]?mol|meq|bu"
    ),
    "sample": (
        "samples?|sampleid|sampling|bottles?|lab|laborator.*|.*chemi.*|wq|.*monsters?|.*proben?"
        "(?<!probe)|probenahme|echantillons?|prelevements?|muestr.*|.*kwaliteit"
    ),
    "stream": "rivers?|stream(flow)?s?|rivier.?|fluss|rio|lakes?|(sap|air)flow|overland|runoff",
    "barometer": "baro.*|atm.*|luchtdruk|luftdruck|bp|patm|m?slp",
    "stage": "stage|staff",
    "weir": "weirs?|notch|vnotch|flume|.*stuw(hoogte)?|overlaat|.*wehr|deversoir|vertedero|thomson",
    "entrance": "he|entrance|intree.*|eintritt.*",
    "irrigation": "irrig.*|beregen.*|beregn.*|bewasser.*|riego|arrosage",
    "evaporation": "evap.*|et[0opr]?|etref|pet|ev24|.*verdamping|.*verdunstung|makkink",
    "rain": (
        "rain.*|precip.*|prcp|prec|ppt|prectot.*|.*neerslag.*|regen.*|.*niederschlag.*|pluies?"
        "|pluvi.*|lluvias?"
    ),
    # These have depths, levels and flows too. They may also be the name of a plot.
    "foreign": (
        "soils?|bodem.*|boden.*|sol|suelo|layer|horizon|cores?|crops?|plant.*|pflanz.*|roots?|leaf"
        "|canopy|rows?|seed.*|harvest.*|growth|maize|mais|corn|wheat|gewas.*|frost|ice|sap"
        "|velocity|(in|over|base)flow"
    ),
    "chamber": "chambers?|.*kammern?|chambres?|camaras?",
    "open_water": "ditch|sloot.*|graben.*|canal|pond.*|tank|sump|manhole|reservoir|tide",
    "discharge": (
        "q|.*flow(s|rate|meter)?|discharges?|drainage|drained|.*afvoer.*|debiet.*|.*abfluss.*"
        "|durchfluss.*|debits?|ecoulement|caudal.*|descarga|drenaje|gasto"
    ),
    "tips": "tips?|pulses?|counts?|kantel.*|impuls.*|kipp.*|bascul.*|pulsos",
    "pressure": "pres|press.*|presion|.*druk|.*druck",
    "temperature_min": "tmin|tn|mintemp.*",
    "temperature_max": "tmax|tx|maxtemp.*",
    "temperature": "temp|.*temperat.*|tair|airtc?|airtemp|tmean|tavg|t2m",
    "radiation": (
        "rad|radia.*|solar.*|slr.*|rs|srad|globrad|.*straling|.*strahlung|rayonnement|shortwave"
    ),
    "wind": "wind.*|ws|ws\\d+m|u2|vent|viento",
    "humidity": "rh|rh2m|(rel)?hum|(rel)?humid.*|humedad|.*vocht.*|.*feuchte.*",
    "groundwater_depth": "wtd|dtw|dips?|.*flurabstand",
    "groundwater": (
        "gw[tls]?|wt|watertable.*|groundwater.*|grondwater.*|grundwasser.*|stijghoogte|nappe"
        "|freatic.|phreati.*"
    ),
    "spacing": "spacing|.*afstand|(dran|draen|drain|sauger)?abstand|ecartement|espaciamiento",
    "area": "area|oppervlak.*|.*flache|superficie",
    "length": "length|.*lengte|.*lange|longueur|longitud",
    "treatment": "treatment|trt|behandeling|variante?|behandlung|traitement|tratamiento|group",
    "depth": "depths?|(drain|water)?diepte|(dran|wasser)?tiefe|prof(ondeur|undidad)?|bg[ls]|mv|gok",
    "head": "h|heads?|opbolling|charge|carga",
    "elevation": "elev.*|nap|m?asl|amsl|nn|nhn|taw|ngf|msnm|cote|cota|aod",
    "well": "(dip)?wells?|piezo.*|peilbui.*|buis|pb|brunnen|messstelle.?|puits?|pozos?|divers?",
    "level": (
        "levels?|lvl|wl|waterlevels?|wa(t|ss)er(st.*|hoogte|peil)|peil.*|pegel.*|niveaux?"
        "|nivel(es)?|stand"
    ),
    "height": "heights?|hoogte|hohe|hauteur|altura",
    "air": "air|lucht|luft|aire|weather|meteo.*|weer.*|wetter.*|clima.*|klima.*|knmi",
    "outlet": "outlets?|riser|boards?|settings?|crest",
    "casing": "casing|toc|btoc|bovenkant|bkb|rohroberkante|pok|rok|tubage|brocal",
    "sensor": "sensors?|sonde|capteur|cable|kabel.*",
    "drain": "drains?|dran|draen|dren|drenes|tiles?|pipe|lateral",
    "plot": (
        "plots?|plotid|field|parcel.?|perceel|veld|vak|parzelle|feld|schlag|parcelle|placette"
        "|champ|lote|campo"
    ),
    "midway": "mid|middle|midway|midpoint|midden|mitte|milieu|centre|center|centro|medio",
    "modelled": (
        "sim|simul.*|modell?ed|model|predicted|drainmod|swap|(gap)?filled|estimated|interpolated"
    ),
    "raw": "raw|ruw|roh.*|brut|bruto|uncompensated|old|backup|cum.*",
    "extreme": "min|minim.*|max|maxim.*|peak",
    "generic": (
        "data|daten|gegevens|donnees|datos|files?|loggers?|levelogger|log|export.*|sheet|blad|tabelle"
        "|feuil|hoja|table|water|wasser|eau|agua|ground|surface|below|above|under|beneden|onder|unter"
        "|sous|bajo|maaiveld|values?|waarde|wert|valeur|valor|measured|obs|observed|gemeten|gemessen"
        "|mesure.?|medido|metingen|messungen|mean|avg|average|tot|total|sum|smp|daily|hourly"
        "|day|hour|rate|abs|absolute|rel|relative|corrected|compensated|processed|final|clean.*|all"
        "|site|station|gau?ge|meter|volume|manual|hand|speed|amount|of|to|in|at|on|with|and|from|per"
        "|de|du|des|la|le|del|der|van|tov|en|und|y|no|nr|ch\\d|port|deg|csv|measurements?|records"
        "|name|naam|nom|nombre|number|num|nummer|numero"
    ),
}
_IMPLIED = {
    "groundwater_depth": ("groundwater", "depth"),
    "gas": ("gas", "substance"),
    "weir": ("weir", "stage"),
    "open_water": ("open_water", "foreign"),
}
# The concepts of the words that may be a plot's name.
MAY_NAME_PLOTS = (None, "foreign", "open_water", "chamber")
# Phrases that mean something else than their words do, each with the words that replace it.
_PHRASES = {
    r"(water table|ground water|gr water)": "groundwater",
    r"depth to (the )?water": "wtd",
    r"water (surface )?height|hauteur d eau|altura del? agua": "level",
    r"water (surface )?elev\w*": "level elevation",
    r"(mean )?sea level pres\w*": "slp",
    r"(mean )?sea level": "asl",
    r"b g [sl]|(below|under) (the )?(soil|ground|land)( surface| level)?|sous le sol": "bgs",
    r"(soil|ground|land) (surface )?(level|elev\w*)|hoogte maaiveld|hoogte bovenkant": "index",
    r"soil surface": "surface",
    r"gau?ge height": "stage",
    r"sample (data\w*|file|time|rate|interval)|n samples": "data",
    r"water quality": "wq",
    r"flow weighted|(?-i:(?<=\w )(?<!plot )(?<!well )(?<!flow )g)": "conc",
    r"surface (flow|drainage|discharge)": "runoff",
    r"(?<=[cm]m )(month|yr|year)": "monthly",
    r"distance between (the )?(drains|tiles|laterals)": "spacing",
    r"(?-i:et)(?= (al|[^\W\d]{3,}))|et al": "and",
}
_OBJECTIONS = {
    "substance": "a concentration, a load or a mass",
    "sample": "a property of samples",
    "stream": "water that does not come from a drain",
    **dict.fromkeys(("other", "spacing", "area", "length"), "no quantity that drainfit uses"),
}
# Chemical symbols are as short as a plot's code, but more often name a substance.
SYMBOL = re.compile(r"Cl|Br|Na|Ca|Fe|Mn|Zn|Cu|Al|Si|Pb|T[NP]|D[OP]|PP|O2|CH4|d?(18O|2H|15N|13C)")
SITE = re.compile(
    r"(site|station|lo[ck]ati(on|e)|standort|farm)[ _.]?(id|name|code|no|nr)?", re.IGNORECASE
)
_COMPASS = re.compile(
    "(north|south|noord|zuid|nord|sud)?(east|west|oost|ost|ouest|o?este?)?|norte|sur"
)
_PATTERN = re.compile("|".join(f"(?P<{name}>{words})" for name, words in _CONCEPTS.items()))
_PHRASE = re.compile(
    "|".join(rf"(?P<p{n}>\b(?:{phrase})\b)" for n, phrase in enumerate(_PHRASES)), re.IGNORECASE
)
_WORD = re.compile(r"[A-ZÀ-Þ]?[a-zß-ÿ]{2,}\d*(?=[A-Z][a-z])|[^\W_]+")


def plain(word: str) -> str:
    word = unicodedata.normalize("NFKD", word.casefold())
    return "".join(letter for letter in word if not unicodedata.combining(letter))


@lru_cache(maxsize=20_000)
def concept(word: str) -> str | None:
    match = _PATTERN.fullmatch(plain(word[:40]))
    return match.lastgroup if match else None


def without_unit(text: str) -> str:
    bare, unit = split_header(text)
    return bare if parse_unit(unit) and len(unit) > 1 and bare != text else text


def _replacement(phrase: re.Match[str]) -> str:
    return list(_PHRASES.values())[int(str(phrase.lastgroup)[1:])]


@lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    """Split a text into words as spelt. "WellDepth" and "well2" are two words, but "S2" is one."""
    split: list[str] = []
    for word in _WORD.findall(text[:300]):
        parts = re.fullmatch(r"([^\W\d]+)(\d+[a-zA-Z]?)|([a-zA-Z][a-z]{2,})([A-Z]\d*)", word)
        stem, rest = filter(None, parts.groups()) if parts else ("", "")
        split += [stem, rest] if parts and concept(stem) and not concept(word) else [word]
    return tuple(_PHRASE.sub(_replacement, " ".join(split)).split())


@lru_cache(maxsize=20_000)
def concepts(text: str) -> Concepts:
    direct = filter(None, map(concept, words(text)))
    return frozenset(implied for name in direct for implied in _IMPLIED.get(name, (name,)))


def objection(header: Concepts) -> str | None:
    """Return why a column with these concepts in its header is never used, or None."""
    return next((why for name, why in _OBJECTIONS.items() if name in header), None)


@lru_cache(maxsize=20_000)
def unknown_words(text: str) -> frozenset[str]:
    """Return the words that may name another quantity, such as "bromacil" but not "S2"."""

    def is_code(word: str) -> bool:
        letters = re.sub(r"\d", "", word)
        short = letters.isascii() and len(letters) < (3 if letters == word else 4)
        return bool(short or parse_unit(word) or _COMPASS.fullmatch(plain(letters)))

    return frozenset(
        plain(word)
        for word in words(text)
        if SYMBOL.fullmatch(word) or (concept(word) in MAY_NAME_PLOTS and not is_code(word))
    )
