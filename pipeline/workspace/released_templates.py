"""Tells a lab's edited template from a mere copy of one that came with a release."""

import hashlib

# Each released template by its name and the start of its SHA-256 hash, with its release.
# When a release is made, add its templates here.
_RELEASED = {
    ("blocks.html", "58712deebb7d6ed9"): "1.0",
    ("cover.html", "f4d09fa1dcf6b704"): "1.0",
    ("index.html", "a4540be7db714980"): "1.0",
    ("page.html", "41e7512362782342"): "1.0",
    ("report.css", "125ae14f110ad278"): "1.0",
    ("report.html", "3ac44bad61c7cad5"): "1.0",
    ("sheets.html", "aab0e5ed7b78e587"): "1.0",
    ("blocks.html", "589c81f29cf19a24"): "1.1",
    ("cover.html", "66d6ad69591a779d"): "1.1",
    ("index.html", "c36e6a3b127c4f07"): "1.1",
    ("page.html", "455b9079aa348d1a"): "1.1",
    ("report.css", "c3a65adbdbef0c2a"): "1.1",
    ("report.html", "404d8fc8d0eb4ffd"): "1.1",
    ("blocks.html", "2e0be2064d0fb77e"): "1.2",
    ("cover.html", "fb85732c9b6e1237"): "1.2",
    ("page.html", "520f7fbe232b304a"): "1.2",
    ("report.css", "b284a7c4b98d0b31"): "1.2",
}


def is_mere_copy(name: str, content: bytes, built_in: bytes | None) -> bool:
    """Whether a workspace's template is the built-in one, of this release or an earlier one.

    Windows line ends, which copying can bring in, are no edit.
    """
    text = content.replace(b"\r\n", b"\n")
    return built_in in (content, text) or (name, hashlib.sha256(text).hexdigest()[:16]) in _RELEASED
