"""The site, built once for all the tests that look at it, and a server for it."""

import http.server
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from filelock import FileLock
from tools import need

ROOT = Path(__file__).parent.parent
HAS_NPM = bool(shutil.which("node")) and (ROOT / "playground/node_modules/mathjax").is_dir()


def built_site(tmp_path_factory):
    """The folder in CATALYTIC_SITE, or else a new build. Building executes every lesson."""
    if given := os.environ.get("CATALYTIC_SITE"):
        return Path(given).resolve()
    shared = tmp_path_factory.getbasetemp()
    site = (shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared) / "site"
    with FileLock(site.with_suffix(".lock")):
        if not site.exists():
            command = [sys.executable, "-m", "manual", "site", site, *["--no-npm"] * (not HAS_NPM)]
            done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
    return site


def need_npm(subject):
    need(HAS_NPM, f"{subject} was not tested in a browser: `make site` fetches its parts")


class _Files(http.server.SimpleHTTPRequestHandler):
    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")  # so only a page's policy can object
        super().end_headers()

    def translate_path(self, path):
        return super().translate_path(path.removeprefix("/a%20folder"))


@contextmanager
def serving(root):
    """Gives an address below the server's top, since the site must work at any path."""
    handler = partial(_Files, directory=root)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/a%20folder/"
        finally:
            server.shutdown()


_NGINX = """
daemon off; master_process off; pid {home}/pid; error_log {home}/errors; events {{}}
http {{
    include /etc/nginx/mime.types; default_type application/octet-stream; access_log off;
    {temporary}
    server {{ listen 127.0.0.1:{port}; root "{root}"; }}
}}
"""


@contextmanager
def stock_nginx(root, home):
    """With the system's own table of types. `home` is a folder for its files."""
    nginx = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    need(nginx and Path("/etc/nginx/mime.types").exists(), "there is no nginx to serve the site")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = " ".join(f"{kind}_temp_path {home}/{kind};" for kind in kinds)
    settings = home / "nginx.conf"
    settings.write_text(_NGINX.format(home=home, root=root, port=port, temporary=temporary))
    with subprocess.Popen([nginx, "-c", settings, "-e", home / "errors"]) as server:
        try:
            while not (home / "pid").exists():  # which it writes once it listens
                assert server.poll() is None, (home / "errors").read_text()
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}/"
        finally:
            server.terminate()
