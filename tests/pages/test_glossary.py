"""The technical terms on the pages. When a page gains one, list it here and in the glossary."""

import re

import pytest

from mrvcore.ui.lessons.glossary import GLOSSARY

TERMS = """
    admitted, aggregator, allocation, analyte, attribute, band, baseline, bias, boundary,
    break-even, buffer, bulk density, campaign, carbon content, cash flow, cell, cluster,
    coarse fragments, compact patches, composite sample, confidence level, control site,
    coordinate system, core, correlation, covariance, covariance family, covariate, coverage,
    credit, crediting period, critical band, cross-fitting, deduction, degrees of freedom,
    depth increment, design, design effect, detection limit, difference estimator, discount rate,
    easting, ecoregion, encoding, equivalent soil mass, estimator, extrapolation, field pack,
    g-weight, Gaussian, GIS, grid table, growing scatter, honest interval, hot spot,
    influential point, intraclass correlation, jackknife, k-means, kernel, kriging, lab error,
    lab sheet, leakage, learned model, least squares, ledger, linearized, map file,
    margin of error, mixed model, model-assisted, model-based, money at risk, Monte Carlo, MRV,
    NDVI, nearest neighbours, net present value, neural network, Neyman, no-data, northing, nugget,
    one-sided, over-crediting, overfitting, overlap, paired, payback, period, permanence, pilot,
    plain mean, polygon, population, power, precision, probability sample, quantile, r²,
    random forest, range, raster, ratio estimator, reference mass, regression, remote sensing,
    replicate, residual, reversal, revisiting, scan, scenario, seed, sequestration rate,
    significance level, sill, simple random sample, skew-aware, skewness, slope, spare point,
    spline, spread, standard, standard deviation, standard error, standardised, stock, stratum,
    Student's t, synthetic, t CO2e, t test, texture, tolerance, typical miss, variance,
    variance ratio, variogram, verification, weight, working model, zip plot
"""
HEADWORDS = re.split(r",\s+", TERMS.strip())

EXPLAINED_UNDER = {
    "ACCU": "Standard",
    "bell-shaped": "Gaussian",
    "CRCF": "Standard",
    "decision tree": "Random forest",
    "EPSG": "Coordinate system (CRS)",
    "exponential": "Covariance family",
    "fine earth": "Coarse fragments",
    "fold": "Cross-fitting",
    "GeoJSON": "Map file",
    "GeoPackage": "Map file",
    "GeoTIFF": "Raster",
    "GPX": "Map file",
    "half-width": "Margin of error",
    "KML": "Map file",
    "lab replicates": "Replicate",
    "Matérn": "Covariance family",
    "precision gain": "Variance ratio",
    "semivariance": "Variogram",
    "shapefile": "Map file",
    "spherical": "Covariance family",
    "strata": "Stratum",
    "stratified": "Stratum",
    "t statistic": "t test",
    "two-sided": "One-sided test",
    "unsettled": "Admitted",
    "VCS": "Standard",
    "VM0042": "Standard",
    "zonal mean": "GIS",
}


def mentions(text, term):
    return re.search(rf"\b{re.escape(term)}s?\b", text, re.IGNORECASE) is not None


def test_each_term_has_an_entry():
    headings = "\n".join(GLOSSARY)
    assert [term for term in HEADWORDS if not mentions(headings, term)] == []


@pytest.mark.parametrize(("term", "heading"), EXPLAINED_UNDER.items())
def test_a_term_without_an_entry_is_explained_in_another(term, heading):
    assert mentions(GLOSSARY[heading], term)


def test_the_entries_are_in_alphabetical_order():
    assert list(GLOSSARY) == sorted(GLOSSARY, key=str.casefold)
