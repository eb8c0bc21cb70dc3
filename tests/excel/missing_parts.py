"""What we use of Excel and pyopenvba lacks, chiefly charts and print set-up."""

from types import SimpleNamespace

from pyopenvba.apps.excel._model import Application, Range, Worksheet
from pyopenvba.interpreter._objects import MemberSpec, VBACollection, VBAObject, method
from pyopenvba.interpreter._values import error

_SERIES = ("XValues", "MarkerStyle", "MarkerSize", "MarkerForegroundColor", "MarkerBackgroundColor")


class Properties(VBAObject):
    """An object with just the properties that it is made with."""

    def __init__(self, **properties):
        self.properties = properties

    def __getitem__(self, name):
        return self.properties[name]

    def vba_member(self, name):
        if name not in self.properties:
            return super().vba_member(name)
        return MemberSpec(
            name,
            "property",
            getter=lambda _: self.properties[name],
            setter=lambda _, value: self.properties.update({name: value}),
        )


class Paint(Properties):
    def __init__(self):
        super().__init__(Visible=False, ForeColor=Properties(RGB=None))

    @method
    def Solid(self):
        return True


class Items(VBACollection):
    def __init__(self):
        self.items = []

    def vba_items(self):
        return list(self.items)


class Chart(Properties):
    def __init__(self):
        title, legend = Properties(Text=""), Properties(Position=None)
        super().__init__(ChartType=None, ChartStyle=None, HasTitle=False, HasLegend=True)
        self.properties.update(ChartTitle=title, Legend=legend)
        self.series = Items()
        self.axes = {
            kind: Properties(HasTitle=False, AxisTitle=Properties(Text="")) for kind in (1, 2)
        }
        # xlwings reaches HasAxis, a property with arguments, below pywin32's attributes.
        self.raw_dispatch = SimpleNamespace(
            GetIDsOfNames=lambda _, name: {"HasAxis": 1}[name], Invoke=lambda *_: True
        )

    @method
    def SetSourceData(self, Source, PlotBy):
        assert PlotBy == 2, "only xlColumns is modelled"
        self.source = Source
        self.series.items = [
            Properties(**dict.fromkeys(_SERIES), Format=Properties(Line=Paint(), Fill=Paint()))
            for _ in Source.vba_get("Columns").vba_iterate()
        ]
        return True

    @method
    def SeriesCollection(self):
        return self.series

    @method
    def Axes(self, Type, AxisGroup):
        return self.axes[Type]


class ChartObject(Properties):
    def __init__(self, owner):
        super().__init__(Name=f"Chart {len(owner.items) + 1}", Chart=Chart())
        self.owner = owner

    @method
    def Delete(self):
        self.owner.items.remove(self)
        return True


class ChartObjects(Items):
    @method
    def Add(self, Left, Top, Width, Height):
        self.items.append(ChartObject(self))
        return self.items[-1]

    def vba_lookup(self, index, items):
        if not isinstance(index, str):
            return super().vba_lookup(index, items)
        for item in items:
            if item["Name"] == index:
                return item
        raise error(1004)


class PageBreaks(Items):
    @method
    def Add(self, Before):
        self.items.append(int(Before.vba_get("Row")))


def _page_setup():
    names = ("Orientation", "Zoom", "FitToPagesWide", "FitToPagesTall", "PrintTitleRows")
    return Properties(**dict.fromkeys(names, ""))


def _add_part(name, make):
    def part(sheet):
        return vars(sheet).setdefault(name, make())

    Worksheet.vba_add_member(MemberSpec(name, "property", getter=part))


def _describe(app, Macro, Description, Category, ArgumentDescriptions):
    if app.active_book is None:
        raise error(1004, "Cannot edit a macro on a hidden workbook.")
    helps = vars(app).setdefault("wizard_help", {})
    helps[Macro] = [Category, Description, *ArgumentDescriptions.elements()]


def _copy_whole_sheet(cells, Destination):
    """The model copies neither so many cells, nor merged ones."""
    source, target = cells.sheet, Destination.sheet
    assert (cells.vba_get("Address"), Destination.vba_get("Address")) == ("$1:$1048576", "$A$1")
    assert not source.vba_get("ChartObjects").items, "Excel would copy these too"
    merged, source.merged_areas = source.merged_areas, []
    used = source.vba_get("UsedRange")
    Range.Copy(used, target.vba_get("Range", [used.vba_get("Address")]))
    source.merged_areas, target.merged_areas = merged, list(merged)


def _copy_sheet(sheet, Before, After):
    charts = sheet.vba_get("ChartObjects")
    Worksheet.Copy(sheet, Before, After)
    copies = sheet.book.active_sheet.vba_get("ChartObjects")
    copies.items = [ChartObject(copies) for _ in charts.items]
    return True


def _charts_of(sheet):
    charts = vars(sheet).setdefault("charts", ChartObjects())
    while sheet.shapes_:  # the model keeps a file's charts as bare shapes
        sheet.shapes_.pop()
        charts.items.append(ChartObject(charts))
    return charts


Worksheet._vba_members["copy"] = MemberSpec(
    "Copy", "method", _copy_sheet, parameters=("Before", "After")
)
Range._vba_members["copy"] = MemberSpec(
    "Copy", "method", _copy_whole_sheet, parameters=("Destination",)
)
# The model cannot tell the height of a row of wrapped text.
Range._vba_members["top"] = MemberSpec("Top", "property", lambda cells: 15.0 * cells.first.top)
Worksheet.vba_add_member(MemberSpec("ChartObjects", "method", _charts_of))
_add_part("PageSetup", _page_setup)
_add_part("HPageBreaks", PageBreaks)
Worksheet.vba_add_member(
    MemberSpec("ResetAllPageBreaks", "method", lambda s: s.vba_get("HPageBreaks").items.clear())
)
Application.vba_add_member(MemberSpec("Hwnd", "property", getter=lambda _: 1))
Application.vba_add_member(
    MemberSpec(
        "MacroOptions",
        "method",
        getter=_describe,
        parameters=("Macro", "Description", "Category", "ArgumentDescriptions"),
    )
)
