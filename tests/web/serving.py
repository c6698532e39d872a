"""A real server on this computer's loopback address, and a browser to use it with."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass

import httpx

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("RCFIT_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@dataclass
class Server:
    process: subprocess.Popen
    address: str

    def client(self):
        token = httpx.get(f"{self.address}api/activity", trust_env=False, timeout=120).json()[
            "token"
        ]
        headers = {"X-Rcfit-Token": token}
        return httpx.Client(base_url=self.address, headers=headers, trust_env=False, timeout=120)


@contextmanager
def serving(root, *options, password=""):
    """`rcfit serve` on a free port. Its output closes only once its helper processes have gone."""
    command = [sys.executable, "-m", "pipeline", "serve", root, "--port", "0", "--no-browser"]
    environment = os.environ | {"RCFIT_PASSWORD": password}
    process = subprocess.Popen(
        [*command, *options], stdout=subprocess.PIPE, text=True, env=environment
    )
    try:
        yield Server(process, re.search(r"http\S+", process.stdout.readline())[0])
    finally:
        process.terminate()
        process.communicate(timeout=60)
