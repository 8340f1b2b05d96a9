import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer

PUBLISHING = """
[proxy_0]
reg_proxy=<sip:127.0.0.1:5070>
reg_route=<sip:127.0.0.1:5070;lr>
reg_identity=sip:lin@127.0.0.1
reg_sendregister=1
publish=1
[sip]
default_proxy=0
"""


def run(lab, name, **parameters):
    return lab.ttcn(lab.files / "typed_bodies.ttcn", "-v", "-k", name, **parameters)


@pytest.mark.parametrize(("entity", "status"), [("sip:lin@127.0.0.1", 0), ("sip:other@h", 1)])
def test_the_pidf_of_linphonec(lab, entity, status):
    test = run(lab, "tc_the_phone_publishes", px_entity=entity)
    test.wait_for_port(5070)
    lab.linphonec(PUBLISHING)
    mismatch = f'expected /presence/@entity to be "{entity}", but it is "sip:lin@127.0.0.1"'
    assert (mismatch in test.ends_with(status)) == bool(status)


@pytest.mark.parametrize(("aor", "status"), [("sip:bob@127.0.0.1", 0), ("sip:other@h", 1)])
def test_the_reginfo_of_kamailio(lab, aor, status):
    with closing(sqlite3.connect(lab.folder / "presence.db")) as database:
        for name in ("standard", "presence"):
            tables = Path(f"/usr/share/kamailio/db_sqlite/{name}-create.sql")
            database.executescript(tables.read_text())
    configuration = lab.folder / "reg_events.cfg"
    text = (lab.files / configuration.name).read_text()
    configuration.write_text(text.replace("FOLDER", str(lab.folder)))
    options = "-DD", "-E", "-m", 32, "-M", 8, "-w", lab.folder, "-Y", lab.folder
    lab.start("kamailio", "-f", configuration, *options).wait_for_port(5060)
    output = run(lab, "tc_the_registrar_notifies", px_aor=aor).ends_with(status)
    mismatch = f'expected /reginfo/registration/@aor to be "{aor}", but it is "sip:bob@127.0.0.1"'
    assert (mismatch in output) == bool(status)
