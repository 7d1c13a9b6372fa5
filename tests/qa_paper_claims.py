"""The papers' claims, on the figures of a quick run."""

import numpy as np
import pytest
from gnuradio.mimopilot.figures import Curve, Panel, select
from gnuradio.mimopilot.figures.chi.system import at_snr, bit_error_rate, trained, uplink
from gnuradio.mimopilot.figures.error_curves import error_curve, simulation_matches
from gnuradio.mimopilot.figures.minn.system import system
from gnuradio.mimopilot.figures.sounding import sound
from pytest import approx

# Where we differ from a paper, our own value is held instead, so that it cannot drift unseen.
DIFFERENCES = {
    # 10·log₁₀(1 + 1/K) at high SNR, and up to 1 dB more where the code works.
    "chi-2": [approx(3.01 + 0.5, abs=0.5), approx(1.76 + 0.5, abs=0.5)],
    "chi-3": [approx(0, abs=0.1)],
    "chi-6": [0],
    # A repeated block against one null in each block, and the residual CFO's share: by theory.
    "ma-5": [approx(-9.03, abs=1.5)],
    "ma-6": [approx(6.1, abs=0.8)],
    "golay-table-costs": [approx(100 * (1 - 1408 / 16384))],
    "minn-par-7": [approx(0, abs=0.01), 0],
    "minn-pn-1": [approx(-2.08, abs=0.02)],
    "minn-pn-2": [approx(-2.03, abs=0.02)],
    "minn-pn-3": [approx(1.10, abs=0.02)],
    "minn-pn-4": [approx(1.00, abs=0.02)],
}

# From NumPy models that share no code with the module: (panel, curve, variant, x, theory in dB).
MODELLED = {
    "chi-3": [
        ("", "chirp", "", 0.05, -16.91),
        ("", "golay", "", 0.05, -17.15),
        ("", "flat", "", 0.05, -26.29),
        ("", "flat, (13) as printed", "", 0.05, -17.16),
    ],
    "minn-par-4": [
        ("v = 0.1", "fixed low PAR", "", 6, -17.97),
        ("v = 0.1", "FD design", "", 6, -18.74),
        ("v = 0.1", "TD design", "", 6, -23.04),
        ("v = 0.1", "TD design", "", 18.1, -27.97),
    ],
    "minn-par-5": [
        ("v = 0.1", "fixed low PAR", "", 9, -16.66),
        ("v = 0.1", "FD design", "", 9, -17.43),
        ("v = 0.1", "TD design", "", 9, -18.63),
    ],
    "minn-pn-4": [("", "N_Tx = 8", "σp² = 0.0025", 30, 10 * np.log10(8.962e-3 + 8e-3 / 64))],
    "minn-pn-5": [("", "N_Tx = 2", "σp² = 0.01", 30, 10 * np.log10(6.574e-3 + 2e-3 / 64))],
}


def theory_at(panels, title, label, variant, x):
    (panel,) = (each for each in panels if each.title == title)
    (curve,) = (each for each in panel.curves if (each.label, each.variant) == (label, variant))
    return curve.theory[curve.x == x].item()


@pytest.mark.parametrize(
    "figure", select(["chi", "ma", "golay", "minn-par", "minn-pn"]), ids=lambda figure: figure.name
)
def test_claims_hold_or_differ_as_explained(figure):
    outcome = figure.compute(True)
    differing = [claim for claim in outcome.claims if not claim.agrees]
    assert outcome.claims or figure.name == "chi-8"  # The text claims nothing of it alone.
    assert [claim.ours for claim in differing] == DIFFERENCES.get(figure.name, []), differing
    assert all(claim.difference for claim in differing)
    for *where, modelled in MODELLED.get(figure.name, []):
        assert theory_at(outcome.content, *where) == approx(modelled, abs=0.02)


@pytest.mark.parametrize(
    ("symbols", "power_db", "modelled_loss"),
    [(1, 0, 3.23), (2, 0, 1.86), (1, 3, 1.86), (2, 3, 1.04)],
)
def test_chi_uncoded_loss_is_that_of_a_numpy_model(symbols, power_db, modelled_loss):
    """Perfect CSI gives a BER near 0.01 at 10 dB. LS must give the same that much higher up."""
    setup = uplink(1000, {"code_rate": "none"})
    known = sound(at_snr(setup, 10))
    wanted = bit_error_rate(known, known.taps)

    def estimated(loss):
        point = at_snr(setup, 10 + loss)
        training = sound(trained(point, symbols=symbols, power_db=power_db))
        return bit_error_rate(sound(point), training.estimates())

    assert 0.005 < wanted < 0.02
    assert estimated(modelled_loss + 0.25) < wanted < estimated(modelled_loss - 0.25)


@pytest.mark.parametrize(("error_db", "agrees"), [(0, True), (0.5, False), (-0.5, False)])
def test_a_theory_that_is_half_a_db_off_is_noticed(error_db, agrees):
    right = error_curve("", [0], [system(4, 200)])
    curve = Curve("", [0], "", right.theory + error_db, right.simulated, right.standard_error)
    assert simulation_matches("", [Panel("", "", "", [curve])]).agrees == agrees
