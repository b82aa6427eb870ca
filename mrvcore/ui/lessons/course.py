"""The lessons, by their numbers in links, which must keep their meaning."""

from mrvcore.ui.lessons import (
    correction,
    fields,
    kriging,
    many_campaigns,
    money,
    one_campaign,
    revisiting,
    strata,
    wrong_map,
)

LESSONS = {
    "1": one_campaign.LESSON,
    "2": correction.LESSON,
    "3": many_campaigns.LESSON,
    "4": wrong_map.LESSON,
    "5": money.LESSON,
    "6": strata.LESSON,
    "7": revisiting.LESSON,
    "8": kriging.LESSON,
    "9": fields.LESSON,
}
