"""Appraisal against closed forms, and the deck's table against the functions."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trnlite
from trnlite import InputError
from trnlite.components import Equation
from trnlite.economics import Tariff, appraise, electricity_saving, irr, npv

TERMS = {"investment": 1000, "years": 10, "discount_rate": 0.05}


def test_annuity_with_and_without_escalation():
    plain = appraise(annual_saving=200, **TERMS)
    assert (plain.payback, plain["npv"]) == (5, pytest.approx(200 * (1 - 1.05**-10) / 0.05 - 1000))
    assert appraise(annual_saving=200, escalation=0.05, **TERMS).npv == pytest.approx(2000 / 1.05 - 1000)
    assert appraise(annual_saving=200, **TERMS | {"discount_rate": 0}).discounted_payback == 5


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.floats(1, 1e5), st.integers(1, 60), st.floats(-0.1, 0.2))
def test_irr_zeroes_the_npv_even_when_negative(saving, years, escalation):
    result = appraise(
        investment=1000, annual_saving=saving, years=years, discount_rate=0.1, escalation=escalation
    )
    assert npv(result.cash_flows, result.irr) == pytest.approx(0, abs=1e-5)
    assert (result.irr < 0) == (sum(result.cash_flows) < 0) or abs(result.irr) < 1e-9


def test_what_never_pays_has_no_irr():
    result = appraise(annual_saving=10, maintenance=20, **TERMS)
    assert math.isnan(result.irr) and result.payback == result.discounted_payback == math.inf
    assert math.isnan(irr([-1, 1, -1]))


def test_blocks_billing_and_export():
    tariff = Tariff([1, 3], [100], billing_months=2, taxes=0.5, export_price=0.1)
    assert tariff.bill(250) == 1.5 * (200 + 150)
    assert electricity_saving([200, 50, 10], [0, 100, 30], tariff) == pytest.approx(1.5 * (150 + 50) + 15 + 2)


def run(economics, duration="365 d", **overrides):
    model = trnlite.Model(
        step="1 d", duration=duration, economics=TERMS | economics, summary={"heat": "total(p.value)"}
    )
    model.add("p", Equation(expression=100, unit="W"))
    return model.run(overrides)


@pytest.mark.parametrize("duration", ["365 d", "730 d", "73 d"])
def test_table_gives_yearly_figures_for_any_length_of_run(duration):
    table = {
        "fuel": {"heat": "heat", "price": 2, "heating_value": "36 MJ", "efficiency": "80 %"},
        "electricity": {"generation": "total(p.value)", "price": 0.5},
        "maintenance": 57, "grants": 100, "replacement_years": [5], "replacement_cost": 300,
        "scenarios": {"dear": {"investment": 2000}},
    }  # fmt: skip
    results = run(table, duration)
    ours, flows = results.summary, [-900] + [600] * 4 + [300] + [600] * 5
    assert [ours["fuel_saving"], ours["electricity_saving"], ours["payback"]] == pytest.approx(
        [219, 438, 1.5]
    )
    assert results.details["economics"]["cash_flows"][""] == pytest.approx(flows)
    assert [ours["npv"], ours["npv_dear"] + 1000, ours["break_even"] - 1000] == pytest.approx(
        [npv(flows, 0.05)] * 3
    )
    assert ours["levelised_cost"] * npv([0] + [1752] * 10, 0.05) == pytest.approx(
        npv([0] + [657] * 10, 0.05) - ours["npv"]
    )
    assert bool(results.warnings) == (duration == "73 d")


def test_table_can_be_overridden():
    assert run({"other_saving": 100}, **{"economics.investment": "heat / 1 kWh"}).summary[
        "payback"
    ] == pytest.approx(8.76)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"discount_rate": 12}, "fraction"),
        ({"escalaton": 0.1}, 'Did you mean "escalation"'),
        ({"fuel": {"heat": "heat"}}, "needs price"),
        ({"fuel": {"heat": "mean(p.value)", "price": 1}}, "kWh is needed"),
        ({"electricity": {"generation": "heat", "price": [1, 2]}}, "one limit fewer"),
        ({"scenarios": 3}, "must be a table"),
    ],
)
def test_refusals(table, cause):
    with pytest.raises(InputError, match=cause):
        run(table)
