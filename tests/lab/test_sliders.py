import ipywidgets
import matplotlib.pyplot as plt

from pwc_tda.lab.page import sliders


def test_the_widget_changes_its_picture(monkeypatch):
    boxes, shown = [], []
    box = ipywidgets.VBox
    monkeypatch.setattr(ipywidgets, "VBox", lambda children: boxes.append(children) or box(children))
    monkeypatch.setattr(sliders, "display", lambda bundle, raw: shown.append(bundle))
    sliders.slider(lambda width: plt.figure(figsize=(4, width)), [1, 5], "<α>")
    control, picture = boxes[0]
    before = picture.value
    control.value = 3  # No frame was drawn for this one.
    assert picture.value != before
    assert "application/vnd.jupyter.widget-view+json" in shown[0] and "&lt;α&gt;" in shown[1]["text/html"]
