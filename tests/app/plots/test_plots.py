import csv
import itertools
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from driving import choose, click, click_in_plot, show, type_into
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QFontMetricsF, QGuiApplication, QImage

from factorwise.app.findings import Figure, RunKey
from factorwise.app.plots.axis import Axis, ticks_of
from factorwise.app.plots.canvas import Canvas
from factorwise.app.plots.export import PictureSize, export_figure, figure_image, figure_pdf, figure_svg
from factorwise.app.plots.export_dialog import ExportDialog
from factorwise.app.plots.lettering import plot_font
from factorwise.app.plots.scene import Scene
from factorwise.app.plots.short_names import short_names
from factorwise.app.plots.ternary import draw_triangle, from_triangle, to_triangle
from factorwise.app.plots.view import PlotView
from factorwise.app.theme import LIGHT
from factorwise.app.widgets import dialogs

RUNS = [RunKey(1), RunKey(2), RunKey(3)]


def draw(canvas):
    canvas.axes("<b>Heat</b> & time", "=Yield")
    canvas.points([0.1, 0.2, 0.3], [1, 4, 2], name="Runs", keys=RUNS, tips=["one", "two", "three"])
    canvas.rule(y=3, name="Limit")


FIGURE = Figure("trial", "A <script> title", draw)


def svg_texts(figure):
    return [node for node in ElementTree.fromstring(figure_svg(figure)).iter() if node.tag.endswith("}text")]


def test_svg_is_vectors_and_users_text_stays_text():
    assert {"<b>Heat</b> & time", "A <script> title", "0.30"} <= {node.text for node in svg_texts(FIGURE)}
    assert b"<image" not in figure_svg(FIGURE)


def test_pdf_is_vectors_on_a_page_of_the_asked_size():
    content = figure_pdf(FIGURE, PictureSize(254, 127))
    assert content.startswith(b"%PDF") and b"/Subtype /Image" not in content
    assert b"/MediaBox [0 0 720.000000 360.000000]" in content


def test_png_has_the_asked_size_and_draws_each_point_in_its_place():
    size = PictureSize(127, 76.2, 192)
    image = figure_image(FIGURE, size)
    assert (image.width(), image.height(), round(image.dotsPerMeterX() * 0.0254)) == (960, 576, 192)
    scene = Scene(FIGURE, LIGHT, size.pixels(96))
    at = (scene.project.point(0.2, 4) + scene.area.topLeft()) * 2
    assert image.pixelColor(at.toPoint()).name() == LIGHT.main
    assert scene.data_at(at / 2) == pytest.approx((0.2, 4))


def test_data_export_guards_text(tmp_path):
    export_figure(FIGURE, tmp_path / "data.csv")
    rows = list(csv.reader((tmp_path / "data.csv").read_text("utf-8-sig").splitlines()))
    assert (
        rows[0][2] == "'=Yield"
        and rows[2] == ["Runs", "0.2", "4", "two"]
        and rows[4][:3] == ["Limit", "", "3"]
    )


def test_labels_of_crowded_points_do_not_overlap():
    def crowded(canvas):
        canvas.x.limits = canvas.y.limits = (-1, 1)
        canvas.points(np.linspace(0, 0.02, 8), np.zeros(8), labels=[f"Term{i}" for i in range(8)])

    metrics = QFontMetricsF(plot_font())
    boxes = [
        QRectF(float(node.get("x")), float(node.get("y")), metrics.horizontalAdvance(node.text), 12)
        for node in svg_texts(Figure("c", "", crowded))
        if node.text.startswith("Term")
    ]
    assert len(boxes) == 8 and not any(a.intersects(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.parametrize(
    "limits", [(0, 0.3), (1e6, 1e6 + 2), (-3e-9, 8e-9), (5, 5), (2e9, 9e10), (1e12, 1e12 + 7e6)]
)
def test_tick_labels_state_their_places(limits):
    ticks = ticks_of(Axis(limits=limits), 300)
    spacing = min(np.diff(list(ticks)))
    assert len(ticks) >= 3
    assert [float(text.replace("−", "-")) for text in ticks.values()] == pytest.approx(
        list(ticks), abs=spacing / 100, rel=0
    )


def test_figures_with_nothing_finite_still_draw():
    def empty(canvas):
        canvas.points([np.nan], [np.inf], labels=["lost"])
        canvas.bars([0], [np.nan])
        canvas.band([0, 1], [np.nan, 1], [np.nan, np.nan])

    assert not figure_image(Figure("e", "Empty", empty)).isNull()
    assert Scene(Figure("e", "Empty", empty), LIGHT, QSizeF(10, 10)).item_at(QPointF(5, 5)) is None


def test_triangle_coordinates_invert():
    shares = np.random.default_rng(1).dirichlet(np.ones(3), 5)
    assert from_triangle(to_triangle(shares)) == pytest.approx(shares)


def test_clicking_picks_and_copy_fills_the_clipboard(qtbot):
    view = show(qtbot, PlotView(FIGURE), 600, 400)
    with qtbot.waitSignal(view.picked) as picked:
        click_in_plot(view, RUNS[1])
    assert picked.args == [RUNS[1]]
    click(view.copy_button)
    assert QGuiApplication.clipboard().image().width() > 1000
    QGuiApplication.clipboard().clear()


def test_the_export_dialog_refuses_a_bad_size_and_writes_a_good_one(qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "choose_file_to_save", lambda *_: tmp_path / "plot.png")
    view = show(qtbot, PlotView(FIGURE), 600, 400)
    click(view.export_button)
    dialog = view.findChild(ExportDialog)
    choose(dialog.options.format, "png")
    type_into(dialog.options.width_mm, "wide")
    click(dialog.save_button)
    assert not (tmp_path / "plot.png").exists() and dialog.options.width_mm.text() == "wide"
    type_into(dialog.options.width_mm, "254")
    type_into(dialog.options.dpi, "100")
    click(dialog.save_button)
    assert QImage(str(tmp_path / "plot.png")).width() == 1000


def test_long_products_are_shortened_but_stay_distinct():
    names = ["Temperature", "Catalyst load", "Catalyst age"]
    labels = [*names, *map("*".join, itertools.combinations(names, 2)), "Temperature^2", "log(Temperature)"]
    assert short_names(labels) == [
        *(*names, "Temp*Cat.lo", "Temp*Cat.ag", "Cat.lo*Cat.ag"),
        *("Temp^2", "log(Temperature)"),
    ]


@pytest.mark.parametrize(
    ("count", "written"),
    [(2, {"Temperature*Pressure"}), (6, {"Temperature*", "Pressure"}), (8, {"Temp*Pres"})],
)
def test_a_name_under_a_bar_is_broken_before_it_is_shortened(count, written):
    def bars(canvas):
        canvas.x.name_places(["Temperature*Pressure"] * count)
        canvas.bars(range(count), np.ones(count))

    assert {node.text for node in svg_texts(Figure("b", "", bars)) if node.text[0].isalpha()} == written


def test_a_bounded_triangle_has_round_ticks_in_their_places():
    canvas = Canvas(LIGHT)
    draw_triangle(canvas, "ABC", [0.1, 0.15, 0.07], 0.68)
    ticks = [note for note in canvas.annotations if "=" not in note.text]
    assert [note.text for note in ticks[:6]] == ["0.2", "0.3", "0.4", "0.5", "0.6", "0.7"]
    assert 0.1 + 0.68 * from_triangle(np.array([ticks[1].x, ticks[1].y]))[0] == pytest.approx(0.3)
