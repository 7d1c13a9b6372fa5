"""The confidence intervals cover the truth as often as they claim."""

import numpy as np
import pytest
from gnuradio.mimopilot.campaign.intervals import Spread, rate_interval
from scipy.stats import binomtest


def spread_of(values):
    spread = Spread()
    for value in values:
        spread.add(float(value))
    return spread


@pytest.mark.parametrize(("errors", "trials"), [(0, 50), (1, 1000), (37, 120), (9, 9)])
def test_a_rates_interval_is_the_exact_binomial_one(errors, trials):
    expected = binomtest(errors, trials).proportion_ci()
    assert rate_interval(errors, trials) == pytest.approx(tuple(expected), abs=1e-9)


@pytest.mark.parametrize("bad_frames", [0.005, 0.05, 0.6])
def test_bit_errors_in_bursts_are_covered(bad_frames):
    rng = np.random.default_rng(2)
    wrong = (rng.random((400, 200)) < bad_frames) * rng.beta(0.5, 4.5, (400, 200)) / 2
    wrong = np.round(4000 * wrong) / 4000
    low, high = np.array([spread_of(run).fraction_interval(4000) for run in wrong]).T
    truth = bad_frames * 0.05
    assert np.mean((low <= truth) & (truth <= high)) >= 0.95
    # And not by being useless.
    assert np.all(low >= wrong.mean(axis=1) / 50)
    assert np.median(high) < 1.4 * truth + 0.015


def test_the_margin_of_a_power_in_decibels():
    powers = np.random.default_rng(3).gamma(4, 0.25, (600, 100))
    margins = np.array([spread_of(run).decibel_margin() for run in powers])
    covered = np.abs(10 * np.log10(powers.mean(axis=1))) < margins
    assert covered.mean() == pytest.approx(0.95, abs=0.025)
