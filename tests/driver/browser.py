"""Headless Chromium with a real mouse and finger, through its DevTools pipe. CHROMIUM may name the program."""
import fcntl
import json
import os
import pathlib
import select
import shutil
import subprocess
import tempfile
from typing import Any

PROGRAM = shutil.which(os.environ.get("CHROMIUM", "chromium"))
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
         "--remote-debugging-pipe"] + (["--no-sandbox"] if os.geteuid() == 0 else [])

Place = tuple[float, float]


class Browser:
    def __init__(self, script: str) -> None:
        """The script runs in each page, before the page's own."""
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        (commands, self.outgoing), (self.incoming, answers) = os.pipe(), os.pipe()

        def connect() -> None:
            """Chromium reads from descriptor 3 and writes to 4."""
            copies = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 5) for end in (commands, answers)]
            for number, copy in enumerate(copies, 3):
                os.dup2(copy, number)

        self.process = subprocess.Popen([str(PROGRAM), *FLAGS, f"--user-data-dir={self.profile.name}"], close_fds=False,
                                        preexec_fn=connect, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        os.close(commands)
        os.close(answers)
        self.script, self.unread, self.count = script, b"", 0
        self.session: dict[str, str] = {}

    def close(self) -> None:
        os.close(self.outgoing)  # which ends it
        self.process.wait()
        os.close(self.incoming)
        self.profile.cleanup()

    def receive(self) -> Any:
        while b"\0" not in self.unread:
            more = os.read(self.incoming, 1 << 20) if select.select([self.incoming], [], [], 300)[0] else b""
            assert more, "the browser does not answer"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def call(self, method: str, **params: Any) -> Any:
        self.count += 1
        request = {"id": self.count, "method": method, "params": params} | self.session
        os.write(self.outgoing, json.dumps(request).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.count:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def open(self, page: pathlib.Path, phone: bool = False) -> None:
        """In a new tab, which takes the place of the last."""
        if self.session:
            self.call("Page.close")
            self.session = {}
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **tab)
        width, height = (375, 700) if phone else (1300, 900)
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=phone)
        self.call("Emulation.setTouchEmulationEnabled", enabled=phone)
        self.call("Page.enable")
        self.call("Page.addScriptToEvaluateOnNewDocument", source=self.script)
        self.call("Page.navigate", url=page.as_uri())
        self.value("new Promise((go) => document.readyState === 'complete' ? go() : addEventListener('load', go))")

    def value(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def settle(self) -> None:
        self.value("new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))")

    def hover(self, place: Place) -> None:
        self.call("Input.dispatchMouseEvent", type="mouseMoved", x=place[0], y=place[1])
        self.settle()

    def click(self, place: Place) -> None:
        for kind in "mousePressed", "mouseReleased":
            self.call("Input.dispatchMouseEvent", type=kind, x=place[0], y=place[1], button="left", clickCount=1)
        self.settle()

    def touch(self, place: Place, right: float = 0, down: float = 0) -> None:
        """A swipe, or without a way a tap."""
        steps = 10 if right or down else 0
        for i in range(steps + 1):
            finger = {"x": place[0] + right * i / 10, "y": place[1] + down * i / 10}
            self.call("Input.dispatchTouchEvent", type="touchMove" if i else "touchStart", touchPoints=[finger])
        self.call("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])
        self.settle()
