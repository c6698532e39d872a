"""Mozilla's own Firefox, which Playwright cannot drive, through its built-in Marionette server.

That takes the commands of WebDriver as JSON on a local port, so no geckodriver is needed.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager

from tests.web.browsing import PATIENCE, eventually, required

PREFERENCES = {
    "marionette.port": 0,  # any free one, on the loopback address
    "network.dns.disabled": True,  # the tests use addresses, and Firefox need not call home
}
ELEMENT = "element-6066-11e4-a52e-4f735466cecf"  # WebDriver's key for the id of an element


class Failed(Exception):
    pass


class Firefox:
    """Elements are named by XPath, and are waited for."""

    def __init__(self, stream):
        self.stream = stream
        self._receive()  # its greeting
        self.send("NewSession", acceptInsecureCerts=True, timeouts={"implicit": 1000 * PATIENCE})

    def _receive(self):
        length = b"".join(iter(lambda: self.stream.read(1).strip(b":"), b""))
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%b" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self._receive()
        if error:
            raise Failed(error["error"], error["message"], parameters)
        return result.get("value")

    def goto(self, address):
        self.send("Navigate", url=address)

    def find(self, path):
        return self.send("FindElement", using="xpath", value=path)

    def _act(self, command, path, **parameters):
        """The page may redraw an element between finding it and using it."""
        for _ in range(20):
            try:
                return self.send(command, id=self.find(path)[ELEMENT], **parameters)
            except Failed as failure:
                if failure.args[0] not in ("stale element reference", "element click intercepted"):
                    raise
                time.sleep(0.2)
        raise Failed("never steady", path)

    def press(self, label, within=""):
        path = f"{within}//*[self::button or self::a][not(@disabled)][normalize-space()='{label}']"
        self.click(path)

    def click(self, path):
        self._act("ElementClick", path)

    def type(self, path, text):
        self._act("ElementSendKeys", path, text=text)

    def call(self, function, path, *arguments):
        script = f"return ({function})(...arguments)"
        return self.send("ExecuteScript", script=script, args=[self.find(path), *arguments])

    def drag(self, path, across):
        steps = [
            {"type": "pointerMove", "origin": self.find(path), "x": 0, "y": 0},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerMove", "origin": "pointer", "x": across, "y": 0, "duration": 100},
            {"type": "pointerUp", "button": 0},
        ]
        self.send("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": steps}])


@contextmanager
def open_firefox(profile):
    names = (os.environ.get("RCFIT_FIREFOX", "firefox"), "firefox-esr")
    program = required(next(filter(None, map(shutil.which, names)), None), "Firefox")
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    port = profile / "MarionetteActivePort"
    environment = os.environ | {"HOME": str(profile)}
    # The program may be a script that starts Firefox, so its whole group is ended.
    with subprocess.Popen(command, env=environment, start_new_session=True) as process:
        try:
            eventually(lambda: bool(port.read_text()), True)
            with socket.create_connection(("127.0.0.1", int(port.read_text()))) as connection:
                yield Firefox(connection.makefile("rwb"))
        finally:
            os.killpg(process.pid, signal.SIGTERM)
