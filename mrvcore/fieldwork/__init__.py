"""Random points on real land, for a survey design. The packages are in the order of the work.

asking/     what the user gives: a `SurveyDesign`, a boundary, rasters and a seed
dividing/   from the boundary to strata with exact areas
drawing/    from the strata to the points; `drawing.campaign.draw` runs all of it
mapping/    what a map of the points shows
"""
