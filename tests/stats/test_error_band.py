import numpy as np
import pytest

from drainfit.stats.resampling import prediction_half_widths


def test_equal_predictions_share_one_band_in_whatever_order_they_come():
    # Drains that are predicted to be dry on 600 days, and flow evenly up to 1 on those.
    predicted = np.r_[np.zeros(600), np.linspace(1, 5, 400)]
    observed = predicted + np.r_[np.linspace(0, 1, 600), np.zeros(400)]
    for order in (np.arange(1000), np.random.default_rng(0).permutation(1000)):
        below, above = prediction_half_widths(
            np.array([-1.0]), predicted[order], observed[order], 0.9
        )
        assert (below[0], above[0]) == pytest.approx((0, 0.95), abs=0.005)
