"""Questions about columns are answered in place, on the page Your samples."""

LAB_SHEET = """core,top,bottom,Total carbon (%),Organic carbon (%),density,stones
A,0,30,2.5,2.0,1.2,
B,0,30,2.9,2.2,1.3,10
C,0,30,2.4,1.9,1.1,5
"""


def answer(visitor, label, value):
    widgets = visitor.app.container(key="answer").get("selectbox")
    next(widget for widget in widgets if widget.label.startswith(label)).set_value(value)
    visitor.run()


def test_rival_columns_and_blank_stones_are_asked_about(visit):
    visitor = visit("samples").drop(lab_csv=LAB_SHEET)
    answer(visitor, "Organic carbon", "Organic carbon (%)")
    answer(visitor, "A blank for coarse fragments", "zero")
    recipe = visitor.request.measurement.lab
    assert (recipe.carbon, recipe.blank_coarse) == ("Organic carbon (%)", "zero")
    assert "69." in visitor.sentence  # the mean of 72.0, 77.2 and 59.6
