"""The requests that change files, and what they leave behind."""

SIGNED = {"by": "A technician", "reason": "A mistake"}
REGISTER = "specimen,heat,t1 (mm)\nA1,H1,1.5\nA2,H2,2.5\nA3,H3,3.5\n"


def do(page, route, **values):
    response = page.ask(route, **SIGNED | values)
    assert response.status_code == 200, response.text
    return response.json()["number"]


def refusal(page, route, **values):
    response = page.ask(route, **SIGNED | values)
    assert response.status_code in (400, 404)
    return response.json()["problem"]["cause"]


def send(page, name, content, **query):
    return page.post(
        "/api/uploads", params={"series": "angles", "name": name, **query}, content=content
    )


def raw_files(lab):
    paths = (path for path in (lab.root / "raw_data").rglob("*") if path.is_file())
    return {path.relative_to(lab.root / "raw_data").as_posix(): path.read_bytes() for path in paths}


def results(lab, series="angles", *columns):
    assert lab.run().problems == []
    rows = lab.rows(f"{series}/parameters")
    return [tuple(row[key] for key in ("specimen", *columns)) for row in rows]
