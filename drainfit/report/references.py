"""The works of references.toml: as a page cites and lists them, as BibTeX, and for the manual."""

import sys
import tomllib
from pathlib import Path

BIBTEX_FILE = "references.bib"
Work = dict[str, str]
WORKS: dict[str, Work] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
# What follows the authors and year in a list, for each field that a work has.
_LISTED = {
    "title": ". {}",
    "journal": ". {}",
    "volume": " {}",
    "number": "({})",
    "booktitle": ". In {}",
    "pages": ", {}",
    "edition": ". {} edition",
    "series": ". {}",
    "publisher": ". {}",
    "address": ", {}",
    "note": ". {}",
}


def _people(work: Work) -> list[str]:
    return (work.get("author") or work["editor"]).split(" and ")


def listed(work: Work) -> str:
    """Format a work for a list of references, with its web address last."""
    *others, last = _people(work)
    names = f"{', '.join(others)} and {last}" if others else last
    details = "".join(form.format(work[name]) for name, form in _LISTED.items() if name in work)
    link = f"https://doi.org/{work['doi']}" if "doi" in work else work.get("url", "")
    role = "" if "author" in work else ", ed."
    return f"{names}{role} ({work.get('year', 'n.d.')}){details}. {link}".strip()


def _bibtex(key: str, work: Work) -> str:
    # Double braces keep a style from lowering the names in a title.
    fields = [
        f"  {name} = {{{f'{{{text}}}' if name == 'title' else text}}},".replace("–", "--")
        for name, text in work.items()
        if name != "type"
    ]
    return "\n".join([f"@{work['type']}{{{key},", *fields, "}\n"])


class Citations:
    """A template calls this to cite a work. It remembers which works that page has cited."""

    def __init__(self) -> None:
        self._keys: set[str] = set()

    def __call__(self, key: str) -> str:
        """Return a citation such as "Lange et al. 1989"."""
        self._keys.add(key)
        surnames = [name.partition(",")[0] for name in _people(WORKS[key])]
        names = " and ".join(surnames) if len(surnames) < 3 else f"{surnames[0]} et al."
        return f"{names} {WORKS[key].get('year', 'n.d.')}"

    def listed(self) -> list[str]:
        """List the cited works as plain text, since a page has no link to the web."""
        cited = (listed(work) for key, work in WORKS.items() if key in self._keys)
        return [text.replace("https://doi.org/", "doi:").replace("https://", "") for text in cited]

    def bibtex(self) -> str:
        return "\n".join(_bibtex(key, work) for key, work in WORKS.items() if key in self._keys)


def manual_page() -> str:
    return (
        "# References\n\n"
        "These are the works that the reports, this manual and the code cite. Ritzema (1994) is\n"
        "called the handbook, and Allen et al. (1998) FAO-56. Each report lists its works in\n"
        "`references.bib`. This page is generated from `drainfit/report/references.toml`.\n\n"
    ) + "".join(f"- {listed(work)}\n" for work in WORKS.values())


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(manual_page(), "utf-8", newline="\n")
