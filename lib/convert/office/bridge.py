"""Drives one LibreOffice over its UNO pipe. Reads a JSON job a line, and answers each with a JSON line."""
import json
import os
import sys
import time

NO_BRIDGE = 78

try:
    import uno
    from com.sun.star.beans import PropertyValue
    from com.sun.star.connection import NoConnectException
    from com.sun.star.io import IOException
    from com.sun.star.lang import IllegalArgumentException
except Exception:
    sys.exit(NO_BRIDGE)

KINDS = (
    ("document", "com.sun.star.text.GenericTextDocument"),
    ("spreadsheet", "com.sun.star.sheet.SpreadsheetDocument"),
    ("presentation", "com.sun.star.presentation.PresentationDocument"),
    ("graphics", "com.sun.star.drawing.DrawingDocument"),
)
# Providers that read the disk or LibreOffice's own resources. All others reach the network.
LOCAL_SCHEMES = ("file", "vnd.sun.star.pkg", "vnd.sun.star.zip", "vnd.sun.star.tdoc", "vnd.sun.star.expand",
                 "vnd.sun.star.extension", "vnd.sun.star.hier", "vnd.libreoffice.image")
NEVER_EXECUTE = 0
NO_UPDATE = 0


def properties(values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items() if value is not None)


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    while True:
        try:
            return resolver.resolve("uno:pipe,name=%s;urp;StarOffice.ComponentContext" % pipe)
        except NoConnectException:
            time.sleep(0.01)


def cut_off_network(context):
    broker = context.ServiceManager.createInstanceWithContext("com.sun.star.ucb.UniversalContentBroker", context)
    for entry in broker.queryContentProviders():
        if not entry.Scheme.strip('"').lower().startswith(LOCAL_SCHEMES):
            broker.deregisterContentProvider(entry.ContentProvider, entry.Scheme)


def refresh(document, kind):
    if kind == "spreadsheet":
        document.calculateAll()
    elif kind == "document":
        indexes = document.getDocumentIndexes()
        indexes = [indexes.getByIndex(number) for number in range(indexes.getCount())]
        # Word keeps a bibliography's sources where LibreOffice does not look, so an update would empty it.
        indexes = [index for index in indexes if not index.supportsService("com.sun.star.text.Bibliography")]
        # An index that grows moves the pages that it lists, hence the second round.
        for index in indexes * 2:
            index.update()
        if indexes:
            document.getTextFields().refresh()


def keep_proportions(document, data):
    """The picture filters want both sides."""
    if ("PixelWidth" in data) == ("PixelHeight" in data):
        return
    if document.supportsService("com.sun.star.drawing.GenericDrawingDocument"):
        size = document.getDrawPages().getByIndex(0)
    else:
        device = document.getCurrentController().getFrame().getContainerWindow().getToolkit()
        options = properties({"RenderDevice": device.createScreenCompatibleDevice(1, 1)})
        document.getRendererCount(document, options)
        size = next(entry.Value for entry in document.getRenderer(0, document, options) if entry.Name == "PageSize")
    if "PixelWidth" in data:
        data["PixelHeight"] = max(1, round(data["PixelWidth"] * size.Height / size.Width))
    else:
        data["PixelWidth"] = max(1, round(data["PixelHeight"] * size.Width / size.Height))


class Window:
    """Making a window and closing it takes a quarter of a small conversion, so each document replaces the last."""

    def __init__(self, desktop):
        self.desktop = desktop
        self.frame = None
        self.document = None

    def load(self, job):
        reading = job.get("import", {})
        settings = properties({
            "Hidden": True,
            "MacroExecutionMode": uno.Any("short", NEVER_EXECUTE),
            "UpdateDocMode": uno.Any("short", NO_UPDATE),
            "AsTemplate": False,
            "FilterName": reading.get("filter"),
            "FilterOptions": reading.get("options"),
        })
        try:
            if self.document is None:
                loaded = self.desktop.loadComponentFromURL(job["input"], "_blank", 0, settings)
            else:
                # A changed document would ask to be saved.
                self.document.setModified(False)
                if self.frame is None:
                    self.frame = self.document.getCurrentController().getFrame()
                loaded = self.frame.loadComponentFromURL(job["input"], "_self", 0, settings)
        except (IllegalArgumentException, IOException):
            loaded = None
        if loaded is None:
            self.close()
        self.document = loaded
        return loaded

    def close(self):
        if self.document is not None:
            self.document.close(True)
        self.document = self.frame = None


def read_as_text(document):
    """LibreOffice opens whatever it does not recognise as plain text."""
    return any(entry.Name == "FilterName" and entry.Value.startswith("Text") for entry in document.getArgs())


def convert(window, job):
    document = window.load(job)
    if document is None:
        return {"error": "unreadable"}
    kind = None
    try:
        if "import" not in job and read_as_text(document):
            return {"error": "unreadable"}
        # Each call over the bridge costs about a millisecond.
        services = () if job.get("fieldless") else document.getSupportedServiceNames()
        kind = next((kind for kind, service in KINDS if service in services), "document")
        export = job["exports"].get(kind)
        if export is None:
            return {"error": "unwritable", "detail": "the file holds a %s, which has no such form." % kind}
        if job.get("import", {}).get("filter") == "HTML (StarWriter)":
            # Otherwise only the first page has the web page's margins, header and footer.
            document.getStyleFamilies().getByName("PageStyles").getByName("HTML").FollowStyle = "HTML"
        if not job.get("fieldless"):
            refresh(document, kind)
        data = export.get("data", {})
        keep_proportions(document, data)
        document.storeToURL(job["output"], properties({
            "FilterName": export["filter"],
            "FilterOptions": export.get("options"),
            "FilterData": uno.Any("[]com.sun.star.beans.PropertyValue", properties(data)) if data else None,
        }))
        return {}
    except IOException as error:
        return {"error": "unwritable", "detail": error.Message}
    finally:
        if not (kind == "document" and job["keepOpen"]):
            window.close()


def answer(reply):
    sys.stdout.write(json.dumps(reply) + "\n")
    sys.stdout.flush()


def main(pipe, *socket_files):
    context = connect(pipe)
    # With the sockets' names gone, no other program can connect.
    for path in socket_files:
        if os.path.exists(path):
            os.unlink(path)
    window = Window(context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context))
    cut_off_network(context)
    answer({})
    for line in sys.stdin.buffer:
        answer(convert(window, json.loads(line)))


try:
    main(*sys.argv[1:])
except Exception as error:
    answer({"error": "crashed", "detail": getattr(error, "Message", None) or repr(error)})
# A normal exit would wait for the bridge's threads.
os._exit(1)
