def test_where_to_sample_takes_its_n_from_economics(visit):
    visitor = visit("where").set("selectbox", "Strata from", "zone")
    assert "698 random points" in visitor.sentence
    optimum = visitor.click("Plan for this area").go("economics").sentence.split()[1]
    assert f" {optimum} random points" in visitor.go("where").sentence
