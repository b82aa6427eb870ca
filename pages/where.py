"""Where to sample: from the plan and a boundary to the field pack."""

from mrvcore.explain.fieldwork.summaries import campaign_sentence
from mrvcore.fieldwork import example
from mrvcore.fieldwork.drawing.campaign import draw
from mrvcore.inputs.example import raster
from mrvcore.ui import frame
from mrvcore.ui.form import Form
from mrvcore.ui.where.answer import present
from mrvcore.ui.where.questions import ask


def answer() -> None:
    with page.controls:
        asked = ask(form)
    if isinstance(asked, str):
        page.say(asked)
        return
    request = asked.request
    campaign = form.latest("campaign", request, lambda: draw(request))
    sentence = campaign_sentence(campaign)
    if form.example:
        sentence = f"A made-up example. {sentence}"
    page.say(sentence)
    present(form, campaign, asked.plan)


frame.begin("where")
page = frame.layout("Where should the samples be taken?")
form = Form.of("where")
if not form.files:
    form.load_example(
        "farms", boundary=example.farms(), raster=raster(), control=example.control_sites()
    )
page.fill(answer, form.offer)
