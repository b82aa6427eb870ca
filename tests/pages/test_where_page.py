def test_where_to_sample_takes_its_n_from_economics(visit):
    visitor = visit("where").set("selectbox", "Strata from", "zone")
    assert "698 random points" in visitor.sentence
    assert " 212 random points" in visitor.click("Plan for this area").sentence
