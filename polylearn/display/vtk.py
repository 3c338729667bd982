"""The PyVista back end, for scenes in space."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pyvista
from matplotlib.ticker import MaxNLocator
from PIL import Image
from vtkmodules.vtkCommonCore import vtkDoubleArray, vtkObject
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkBillboardTextActor3D, vtkTextActor

from polylearn.arrays import Array
from polylearn.display import style
from polylearn.display.drawable import Picture
from polylearn.display.layers import Arrows, Labels, Layer, Points, Segments, Surface
from polylearn.display.painting import fill_colors
from polylearn.display.scene import Scene, common_scale, grid_shape, legend_layers, scenes_in
from polylearn.errors import PolylearnError

# VTK's own fonts have no Greek letters and no marker shapes.
FONT = str(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf")
LINE = 28
"""The height of a line of text, in pixels."""
BAR = 150
"""The width kept for a colour bar, in pixels."""


def new_plotter(picture: Picture, off_screen: bool, zoom: int = 1) -> Any:
    """A white window with one subplot for each panel, `zoom` times finer than a screen."""
    rows, columns = grid_shape(picture)
    width, height = {1: (900, 720), 2: (640, 600)}.get(columns, (440, 480))
    if rows > 1:
        height = width
    # With no X server VTK complains, and then renders well by EGL or OSMesa.
    warns = vtkObject.GetGlobalWarningDisplay()
    vtkObject.SetGlobalWarningDisplay(False)
    plotter = pyvista.Plotter(
        shape=(rows, columns),
        window_size=[zoom * columns * width, zoom * rows * height],
        off_screen=off_screen,
        notebook=False,
        border=False,
    )
    vtkObject.SetGlobalWarningDisplay(warns)
    plotter.render_window.SetDPI(72 * zoom)
    plotter.set_background("white")
    return plotter


def draw(picture: Picture, plotter: Any) -> Any:
    """Draw each panel in a subplot, starting with the active one."""
    scenes = scenes_in(picture)
    if not isinstance(plotter, pyvista.BasePlotter):
        raise PolylearnError(f"plotter must be a pyvista.Plotter, not {type(plotter).__name__}.")
    first = plotter.renderers.active_index if len(scenes) == 1 else 0
    if len(plotter.renderers) < len(scenes):
        raise PolylearnError(
            f"this picture has {len(scenes)} panels. "
            f"Pass pyvista.Plotter(shape=(1, {len(scenes)}))."
        )
    everything = np.concatenate([scene.extent for scene in scenes])
    legend = legend_layers(picture)
    heading = picture.title if len(scenes) > 1 else ""
    for index, scene in enumerate(scenes):
        plotter.subplot(*np.atleast_1d(plotter.renderers.index_to_loc(first + index)))
        pixel = _aim_camera(plotter, scene, everything, bool(heading), len(legend), len(scenes))
        barred = index == len(scenes) - 1 or common_scale(picture) is None
        for layer in scene.drawn:
            _add_layer(plotter, layer, scene, pixel)
        if scene.scale is not None and barred:
            _color_bar(plotter, scene)
        if scene.axes:
            plotter.add_axes(color=style.INK, x_color=style.RED, y_color=style.GREEN,
                             z_color=style.BLUE, viewport=(0, 0.04, 0.18, 0.24))  # fmt: skip
        _text(plotter, scene.title, 0.5, 1.0, (0, -10 - LINE * bool(heading)), 20, "center")
        if index == 0:
            _text(plotter, heading, 0.0, 1.0, (10, -8), 18)
        _legend(plotter, legend, index, len(scenes))
        plotter.reset_camera_clipping_range()
    if len(scenes) > 1:
        plotter.link_views(list(range(len(scenes))))
    return plotter


def screenshot(plotter: Any) -> Image.Image:
    """Render the plotter, and leave it open."""
    if not plotter.off_screen:
        plotter.show(auto_close=False, interactive=False)
    plotter.render()
    return Image.fromarray(plotter.screenshot(return_img=True))


def _viewport(plotter: Any) -> Array:
    """The width and height of the active subplot, in pixels."""
    corners = np.reshape(plotter.renderer.GetViewport(), (2, 2))
    size: Array = (corners[1] - corners[0]) * plotter.window_size / _zoom(plotter)
    return size


def _zoom(plotter: Any) -> float:
    return float(plotter.render_window.GetDPI() / 72)


def _aim_camera(
    plotter: Any, scene: Scene, points: Array, heading: bool, entries: int, panels: int
) -> float:
    """Fit `points` between the title, legend and colour bar; return the length of a pixel."""
    width, height = _viewport(plotter)
    top = 25 + LINE * (scene.title.count("\n") + 1 + heading)
    bottom = 25 + LINE * _legend_shape(entries, width, panels)[0]
    right = 30 + BAR * (scene.scale is not None) / (1 if panels == 1 else 1.4)
    seen = points @ scene.camera.T
    low, high = seen.min(axis=0), seen.max(axis=0)
    room = np.maximum([width - 30 - right, height - top - bottom], 20)
    pixel = 1.05 * float(((high - low)[:2] / room).max())
    shift = pixel * np.array([right - 30, top - bottom, 0]) / 2
    focus = ((low + high) / 2 + shift) @ scene.camera
    eye = focus + 3 * np.linalg.norm(high - low) * scene.camera[2]
    plotter.camera_position = [eye, focus, scene.camera[1]]
    plotter.camera.enable_parallel_projection()
    plotter.camera.parallel_scale = pixel * height / 2
    return pixel


def _add_layer(plotter: Any, layer: Layer, scene: Scene, pixel: float) -> None:
    point = pixel * min(2.0, _viewport(plotter)[1] / 380)  # a typographic point, as a length
    match layer:
        case Surface():
            _surface(plotter, layer, scene)
        case Segments():
            _lines(plotter, layer.coordinates, layer.color, layer.width)
        case Points():
            _markers(plotter, layer, layer.size * point)
        case Arrows():
            _arrows(plotter, layer, point)
        case Labels():
            away = 0 * layer.coordinates if layer.away is None else layer.away
            away = away @ scene.camera[:2].T @ scene.camera[:2]
            away = away / np.maximum(np.linalg.norm(away, axis=1, keepdims=True), 1e-300)
            for text, place in zip(layer.texts, layer.coordinates + 13 * point * away, strict=True):
                actor = vtkBillboardTextActor3D()
                actor.SetInput(_plain(text))
                actor.SetPosition(*place)
                _set_font(actor.GetTextProperty(), 19, layer.color, "center")
                actor.GetTextProperty().SetVerticalJustificationToCentered()
                plotter.renderer.AddActor(actor)


def _add(plotter: Any, data: Any, **options: Any) -> Any:
    return plotter.add_mesh(
        data, reset_camera=False, render=False, show_scalar_bar=False, **options
    )


def _lines(plotter: Any, ends: Array, color: str, width: float) -> None:
    lines = pyvista.line_segments_from_points(ends.reshape(-1, 3).copy())
    _add(
        plotter,
        lines,
        color=color,
        line_width=max(1.0, 1.5 * width * _zoom(plotter)),
        lighting=False,
    )


def _surface(plotter: Any, surface: Surface, scene: Scene) -> None:
    corners = np.arange(3 * len(surface)).reshape(-1, 3)
    data = pyvista.PolyData.from_regular_faces(surface.extent.copy(), corners)
    options: dict[str, Any] = {"opacity": surface.opacity, "ambient": 0.62, "diffuse": 0.48}
    if surface.values is not None and scene.scale is not None:
        limits = (scene.scale.low, scene.scale.high)
        options |= {"cmap": scene.scale.colormap, "clim": limits, "nan_color": style.GREY}
        options["scalars"] = surface.values.flatten()
    else:
        colors = np.round(255 * fill_colors(surface, None)[:, :3]).astype(np.uint8)
        options |= {"scalars": colors, "rgb": True}
    mapper = _add(plotter, data, **options).mapper
    mapper.SetResolveCoincidentTopologyToPolygonOffset()  # edges win over the faces they bound
    mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, 1)
    if surface.edges is not None and len(surface.edges):
        _lines(plotter, surface.edges, surface.edge_color, surface.edge_width)


def _markers(plotter: Any, points: Points, size: float) -> None:
    """Spheres, cubes and cones; the open ones are white with a coloured rim."""
    solid = {
        "circle": pyvista.Sphere(theta_resolution=16, phi_resolution=16),
        "square": pyvista.Cube().scale(0.75),
        "triangle": pyvista.Cone(direction=(0, 0, 1), resolution=12),
    }[points.marker.split()[-1]]
    cloud = pyvista.PolyData(points.coordinates.copy())

    def glyphs(factor: float) -> Any:
        return cloud.glyph(geom=solid, factor=factor * size, scale=False, orient=False)

    if points.marker.startswith("open"):
        _add(plotter, glyphs(1.15), color=points.color, lighting=False, culling="front")
        _add(plotter, glyphs(0.72), color="white", lighting=False)
    else:
        _add(plotter, glyphs(1.0), color=points.color, ambient=0.4, diffuse=0.7)


def _arrows(plotter: Any, arrows: Arrows, point: float) -> None:
    _lines(plotter, arrows.coordinates, arrows.color, 1.5)
    lengths = np.linalg.norm(arrows.vectors, axis=1, keepdims=True)
    heads = arrows.vectors * np.minimum(0.5, 9 * point / np.where(lengths, lengths, 1))
    tips = pyvista.PolyData(arrows.coordinates[:, 1].copy())
    tips["head"] = heads
    cone = pyvista.Cone(center=(-0.4, 0, 0), radius=0.3, resolution=12)
    _add(plotter, tips.glyph(geom=cone, orient="head", scale="head"), color=arrows.color)


def _color_bar(plotter: Any, scene: Scene) -> None:
    if (scale := scene.scale) is None:
        return
    width, _ = _viewport(plotter)
    ticks = vtkDoubleArray()
    for tick in MaxNLocator(5).tick_values(scale.low, scale.high):
        if scale.low <= tick <= scale.high:
            ticks.InsertNextValue(tick)
    bar = vtkScalarBarActor()
    bar.SetLookupTable(pyvista.LookupTable(scale.colormap, scalar_range=(scale.low, scale.high)))
    bar.SetCustomLabels(ticks)
    bar.SetUseCustomLabels(True)
    bar.SetLabelFormat("{:.4g}" if pyvista.vtk_version_info >= (9, 6) else "%.4g")
    bar.SetTextPad(4)
    bar.SetUnconstrainedFontSize(True)
    bar.SetPosition(1 - 105 / width, 0.2)
    bar.SetPosition2(60 / width, 0.58)
    _set_font(bar.GetLabelTextProperty(), 16, style.INK)
    plotter.renderer.AddViewProp(bar)
    label = _text(plotter, scale.label, 1.0, 0.49, (-132, 0), 17, "center")
    label.SetOrientation(90)


def _legend_shape(entries: int, width: float, panels: int) -> tuple[int, int]:
    """Rows and columns of entries under each panel."""
    each = -(-entries // panels)
    rows = -(-each // max(1, int(width // 215)))
    return rows, -(-each // max(rows, 1))


def _legend(plotter: Any, layers: list[Layer], panel: int, panels: int) -> None:
    """One panel's share of the legend, which runs along the bottom of the window."""
    rows, columns = _legend_shape(len(layers), _viewport(plotter)[0], panels)
    each = -(-len(layers) // panels)
    mine = layers[panel * each : (panel + 1) * each]
    for row in range(rows):
        entries = mine[row * columns : (row + 1) * columns]
        widths = np.array([50 + 9 * len(layer.name) for layer in entries])
        starts = np.cumsum(widths) - widths - widths.sum() / 2 + 12
        for layer, x in zip(entries, starts, strict=True):
            y = 6 + LINE * (rows - row)
            _text(plotter, layer.glyph, 0.5, 0.0, (x, y), 17, color=layer.color)
            _text(plotter, layer.name, 0.5, 0.0, (x + 24, y), 17)


def _text(
    plotter: Any,
    text: str,
    x: float,
    y: float,
    offset: tuple[float, float],
    size: int,
    align: str = "left",
    color: str = style.INK,
) -> Any:
    """Text that hangs `offset` pixels from the place (x, y), given as fractions of the panel."""
    actor = vtkTextActor()
    actor.SetInput(_plain(text))
    _set_font(actor.GetTextProperty(), size, color, align)
    actor.GetTextProperty().SetVerticalJustificationToTop()
    actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
    actor.SetPosition(*(np.array([x, y]) + np.array(offset) / _viewport(plotter)))
    plotter.renderer.AddViewProp(actor)
    return actor


def _set_font(font: Any, size: int, color: str, align: str = "left") -> None:
    font.SetFontFamily(4)  # VTK_FONT_FILE
    font.SetFontFile(FONT)
    font.SetFontSize(size)
    font.SetColor(*pyvista.Color(color).float_rgb)
    font.SetJustification({"left": 0, "center": 1}[align])
    font.SetBold(False)
    font.SetItalic(False)
    font.SetShadow(False)


def _plain(text: str) -> str:
    """Keep VTK from reading dollars as mathematics and bars as table columns."""
    return text.replace("$", r"\$").replace("|", "∣")
