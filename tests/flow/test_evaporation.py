"""Against the worked examples of FAO-56, and the Dutch weather service's own figures."""

import numpy as np
import pytest

from drainfit.flow import evaporation
from tests.support import printed


def test_penman_monteith_at_uccle_on_6_july():
    """Example 18. Its vapour pressure of 1.409 kPa is 70.6% of the mean at saturation."""
    low, high, radiation, wind, humidity, day = np.c_[[12.3, 21.5, 22.07, 2.078, 70.6, 187]]
    rate = evaporation.penman_monteith((low, high), radiation, wind, humidity, day, 50.8, 100)
    assert 1000 * rate.item() == printed("3.9")


def test_extraterrestrial_radiation_at_20_degrees_south_on_3_september():
    """Example 8."""
    assert evaporation.extraterrestrial(np.array([246]), -20).item() == printed("32.2")


def test_hargreaves_near_lyon_in_july():
    """Example 20."""
    low, high, day = np.c_[[14.8, 26.6, 196]]
    assert 1000 * evaporation.hargreaves((low, high), day, 45.72).item() == printed("5.0")


@pytest.mark.parametrize(("celsius", "joules", "mm"), [(11.5, 628, "1.0"), (11.7, 1157, "1.8")])
def test_makkink_as_knmi_publishes_it(celsius, joules, mm):
    rate = evaporation.makkink(np.array([celsius]), np.array([joules / 100]), 0)
    assert 1000 * rate.item() == printed(mm)


@pytest.mark.parametrize("latitude", [-90, -70, -35, 35, 52, 70, 90])
def test_the_wave_peaks_in_the_summer_of_its_latitude(latitude):
    days = np.arange(1.0, 366)
    wave = evaporation.at_latitude(days, latitude)
    assert 0 <= wave.min() < wave.max() < 0.006
    assert (150 < days[wave.argmax()] < 215) == (latitude > 0)
