import re
from urllib.parse import unquote

from tests.support import bolted_test


def test_the_page_shows_every_file_problems_first_and_needs_no_network(lab):
    lab.drop("été #1/A.csv", bolted_test())
    lab.drop("été #1/B.xlsx", b"PK\x03\x04")
    lab.drop("été #1/C.jpg", b"")
    lab.run(reports=True)
    page = lab.outputs()["reports/index.html"].decode()
    cards = re.findall(r">([a-z ]+)</span> <b>(.*?)</b>", page)
    assert cards == [("refused", "B.xlsx"), ("taken", "A.csv"), ("passed over", "C.jpg")]
    assert page.index("What to fix") < page.index("Report (PDF)") < page.index("<svg")
    links = re.findall(r'(?:href|src)="([^#].*?)"', page)
    assert [(lab.root / "reports" / unquote(link)).is_file() for link in links] == [True, True]
