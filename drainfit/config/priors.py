"""The table of priors of docs/model.md. No other module holds one of these values."""

from typing import Annotated

from pydantic import Field

from drainfit.config.base import Settings

Sd = Annotated[float, Field(ge=0, le=10)]
PositiveSd = Annotated[float, Field(ge=1e-3, le=10)]
Share = Annotated[float, Field(ge=0, le=1)]


class Priors(Settings):
    """A standard deviation of 0 takes its term out of the model."""

    degrees_of_freedom: Annotated[float, Field(ge=2, le=1e6)] = 4
    scale_sd: PositiveSd = 3
    noise: PositiveSd = 0.1
    month_sd: Sd = 1.0
    year_sd: Sd = 0.7
    share_sd: Sd = 0.05
    hidden_share_sd: Sd = 0.4
    spline_sd: Sd = 1.3
    foot_share: Share = 0.3
    storage_sd: Sd = 0.03
    bypass_sd: Sd = 0.1
    least_bypass: Share = 0.06
    bypass_error: Sd = 0.5
    level_sd: Sd = 0.15
    crest_sd: Sd = 0.3
    contrast_sd: PositiveSd = 0.7
    balance_error: Sd = 0.02
    daily_error: Sd = 0.045
    spot_error: Sd = 0.07
    recession_error: Sd = 0.045
    one_sided_error: Sd = 0.15
    storm_sd: Sd = 0.15
    regression_error: Sd = 0.08
    season_sd: Sd = 0.5
    fall_noise: PositiveSd = 0.15
    fall_month_sd: Sd = 0.7
    fall_year_sd: Sd = 1.8
    power_sd: Sd = 0.08
    loss_sd: Sd = 0.01
    drain_weight: Share = 0.7
    fall_error: Sd = 0.05
    fall_regression_error: Sd = 0.25
