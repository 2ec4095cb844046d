"""Lets Selenium drive Firefox through its own protocol, since Debian has no geckodriver."""
import json
import socket
import subprocess
import time

# Firefox resolves no name, and leaves out the services that would call home.
PREFERENCES = {
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "app.normandy.enabled": False,
    "browser.region.update.enabled": False,
    "browser.region.network.url": "",
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "marionette.port": 0,
    "devtools.console.stdout.content": True,
}

# Selenium's names for the commands that the tests use, and Marionette's.
COMMANDS = {
    "newSession": "NewSession", "get": "Navigate", "getCurrentUrl": "GetCurrentURL",
    "getTitle": "GetTitle", "goBack": "Back", "goForward": "Forward",
    "w3cExecuteScript": "ExecuteScript", "w3cExecuteScriptAsync": "ExecuteAsyncScript",
    "findElement": "FindElement", "findElements": "FindElements",
    "findChildElement": "FindElement", "clickElement": "ElementClick",
    "sendKeysToElement": "ElementSendKeys", "getElementText": "GetElementText",
    "getElementValueOfCssProperty": "GetElementCSSValue", "getElementAriaLabel": "GetComputedLabel",
    "actions": "PerformActions", "setWindowRect": "SetWindowRect", "screenshot": "TakeScreenshot",
}


class Marionette:
    """Starts a headless Firefox, and is the command executor of a Selenium driver."""

    def __init__(self, program, profile):
        (profile / "user.js").write_text("".join(
            f'user_pref("{name}", {json.dumps(value)});\n' for name, value in PREFERENCES.items()))
        self.log = profile / "log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [program, "--headless", "--marionette", "--no-remote", "--profile", profile],
                stdout=log, stderr=log, env={"HOME": profile, "PATH": "/usr/bin:/bin"})
        port = profile / "MarionetteActivePort"
        deadline = time.monotonic() + 300
        while not (port.exists() and port.read_text()):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                raise RuntimeError(f"Firefox did not start:\n{self.log.read_text()}")
            time.sleep(0.05)
        self.socket = socket.create_connection(("127.0.0.1", int(port.read_text())), timeout=300)
        self.replies = self.socket.makefile("rb")
        self.receive()

    def receive(self):
        length = b""
        while (digit := self.replies.read(1)).isdigit():
            length += digit
        return json.loads(self.replies.read(int(length)))

    def call(self, name, parameters):
        message = json.dumps([0, 0, name, parameters]).encode()
        self.socket.sendall(b"%d:%s" % (len(message), message))
        _, _, error, result = self.receive()
        if error:
            raise RuntimeError(f"{name}: {error['error']}: {error['message']}")
        return result if isinstance(result, dict) and set(result) == {"value"} else \
            {"value": result}

    def execute(self, command, parameters):
        if command == "quit":
            return self.call("Marionette:Quit", {"flags": ["eForceQuit"]})
        if command == "newSession":
            parameters = {}
        if command == "findChildElement":
            parameters["element"] = parameters["id"]
        return self.call(f"WebDriver:{COMMANDS[command]}", parameters)

    def close(self):
        self.socket.close()
        self.process.terminate()
        self.process.wait()
