"""The pages of the standard library, one for each protocol, and their index."""

from collections.abc import Iterator
from typing import NamedTuple

from definitions import LIBRARY, Module, given_by, read


class Page(NamedTuple):
    title: str
    imports: str
    """The modules that a script imports."""
    folder: str
    """Under stdlib/. The page shows those of its modules that the imports bring in."""
    guide: str
    """Under docs/how-to/."""
    subject: str


PAGES = {
    "sip.md": Page("SIP", "SIP", "sip", "sip.md", "procedures and templates for a SIP user agent"),
    "sip-types.md": Page(
        "SIP message types",
        "SIP",
        "sip",
        "sip-messages.md",
        "the types of SIP requests, responses, URIs, headers and bodies",
    ),
    "sdp.md": Page(
        "SDP", "SDP", "sdp", "sip-sessions.md", "session descriptions, offers and answers"
    ),
    "ims.md": Page(
        "IMS", "IMS", "ims", "ims.md", "a simulated IMS network for testing a phone (UE)"
    ),
    "isc.md": Page(
        "ISC", "ISC", "isc", "isc.md", "a simulated S-CSCF for testing an application server"
    ),
    "dns.md": Page("DNS", "DNS", "dns", "dns.md", "a DNS server and client"),
    "dhcp.md": Page(
        "DHCP",
        "DHCPv4 DHCPv6",
        "dhcp",
        "dhcp.md",
        "DHCP servers and clients, for IPv4 and IPv6",
    ),
    "http.md": Page(
        "HTTP and GBA",
        "HTTP GBA",
        "http",
        "http.md",
        "an HTTP server and client, and 3GPP's generic bootstrapping architecture (GBA)",
    ),
    "xcap.md": Page("XCAP", "XCAP", "xcap", "http.md", "an XCAP server and its documents"),
    "xml.md": Page(
        "XML",
        "XML XSD",
        "xml",
        "xml.md",
        "checks on XML text with typed templates or XPath, and XML Schema's built-in types",
    ),
    "xml-bodies.md": Page(
        "XML bodies",
        "XML_Reginfo XML_PIDF XML_ConferenceInfo XML_Simservs XML_ResourceLists XML_3GPP XML_ECall"
        " XML_XcapError",
        "bodies",
        "xml.md",
        "types for the XML documents that IMS tests send and receive",
    ),
    "json.md": Page("JSON", "JSON", "json", "json.md", "the types of JSON's own values"),
    "media.md": Page(
        "Media", "Media", "media", "audio.md", "a phone whose calls carry audio, DTMF and SRTP"
    ),
    "rtp.md": Page("RTP", "RTP", "rtp", "rtp.md", "sending and checking RTP and RTCP media"),
    "sms.md": Page("SMS", "SMS", "sms", "sms.md", "short messages carried in SIP"),
    "transport.md": Page(
        "UDP and TCP",
        "UDP TCP",
        "transport",
        "udp-tcp.md",
        "plain UDP and TCP ports, and the address and number types that other protocols share",
    ),
    "sipp.md": Page(
        "SIPp scenarios", "SIPp", "sipp", "from-sipp.md", "what the script of a SIPp scenario uses"
    ),
    "upper-tester.md": Page(
        "Upper tester",
        "UpperTester",
        "upper_tester",
        "upper-tester.md",
        "commands that operate the device under test as its user would",
    ),
}

_INDEX = """\
# Library reference

These pages list every public definition of the standard library: its types, constants, module
parameters, templates, functions and altsteps. To use one, import the module that the table names,
as in `import from SIP all`.

| Page | Import | What it covers |
|---|---|---|
{rows}

The [table of SIP headers](sip-headers.md) gives the field name and the type of each header. The
[predefined functions](../predefined-functions.md), such as `int2str`, need no import.

## How to read the pages

Each definition is shown in TTCN-3, under the comment that describes it. Where several definitions
stand together with no blank line, the comment above the first covers those that have none of their
own. The bodies of functions, and of templates that are long or have parameters, are left out.

- A parameter with `:=` has a default value, so you can leave it out. You can also give arguments
  by name, as in `f_open(p_user := "alice@example.com")`.
- `runs on UserAgent` means that the caller must run on that component type, or on one that
  extends it.
- An `external function` is written in Python. You call it like any other function.
- A `modulepar` is a setting, which you can change with `-p` or in the
  [configuration](../configuration.md).

The comments use a few terms in a fixed sense.

| Term | Meaning |
|---|---|
| Procedure | A library function that sends or awaits messages |
| It fails | The procedure sets a verdict with a reason, and stops the component. For SIP the \
verdict is `vc_sip_failure`, which is `fail` unless you change it. |
| An error | The test case ends with the verdict `error`, because the script is at fault. |
| Stand-in | A TTCN-3 function that plays the system under test, so that a suite can run alone |
| Side | The test with all its components, or the stand-in with all of its own |
| Live stream | A media stream in SDP whose port is not 0 |
| UE, SS | The phone under test (user equipment), and the system simulator that plays the network |

Many SIP procedures share these parameters.

| Parameter | Meaning |
|---|---|
| `p_changes` | Headers to add, replace or remove in the message that the procedure sends |
| `p_expected` | A template that the headers of the awaited message must match, \
such as `like("Supported: 100rel")` |
| `p_body` | The body to send, or a template for the body of the awaited message. In a message to \
send, `*` lets the library supply the SDP, and `omit` sends no body. |
| `p_limit` | How many seconds to wait at most |
| `p_step` | In the IMS library, the number that the procedure's first step has in the test case |

The prefix of a name tells you what it is.

| Prefix | Kind of definition |
|---|---|
| `f_` | A function |
| `a_` | An altstep, which is a named set of alternatives for an `alt` statement |
| `m_` | A template of a message to send |
| `mw_` | A template to match a received message against |
| `c_` | A constant |
| `p_` | A parameter of a function, altstep or template |
| `vc_` | A variable of a component, which your test case may read and set |
| `t_` | A timer |
| `px_` | A module parameter that describes the test set-up, such as an address (a PIXIT) |
| `pc_` | A module parameter that says what the system under test supports (a PICS item) |
"""


def pages() -> dict[str, str]:
    rows = [
        f"| [{page.title}]({name}) | {', '.join(f'`{e}`' for e in page.imports.split())} "
        f"| {page.subject[0].upper()}{page.subject[1:]} |"
        for name, page in PAGES.items()
    ]
    index = _INDEX.format(rows="\n".join(rows))
    return {"README.md": index, **{name: _page(name) for name in PAGES}}


def _page_of(module: str) -> str:
    if module == "SIP_Types":
        return "sip-types.md"
    return next(
        name for name, page in PAGES.items() if (LIBRARY / page.folder / f"{module}.ttcn").exists()
    )


def _page(name: str) -> str:
    page = PAGES[name]
    given = dict.fromkeys(each for module in page.imports.split() for each in given_by(module))
    modules = [read(each) for each in given if _page_of(each) == name and read(each).definitions]
    others = [
        e for each in page.imports.split() for e in read(each).passed_on if _page_of(e) != name
    ]
    imports = " or ".join(f"`import from {each} all`" for each in page.imports.split())
    if page.folder == "bodies":
        imports = "`import from XML_Reginfo all`, or the same for another module below"
    lines = [
        f"# Library reference: {page.title}\n",
        f"This page covers {page.subject}.",
        f"To use these definitions, write {imports}.",
    ]
    if others:
        links = ", ".join(f"[{each}]({_page_of(each)})" for each in dict.fromkeys(others))
        lines.append(f"The import also gives you the definitions of {links}.")
    if page.folder in ("isc", "sms"):
        lines.append("Import [SIP](sip.md) as well.")
    if page.folder == "sip":
        lines.append("The [table of SIP headers](sip-headers.md) gives each header's field name.")
    lines.append(
        f"The [guide](../../how-to/{page.guide}) has examples, and the [index](README.md) explains"
        " the notation.\n"
    )
    if len(modules) > 2:
        lines += [f"- [{each.name}](#{each.name.lower()})" for each in modules] + [""]
    return "\n".join([*lines, *(part for each in modules for part in _sections(each))])


def _sections(module: Module) -> Iterator[str]:
    yield f"## {module.name}\n\n{_as_prose(module.purpose)}"
    blocks: dict[str, str] = {}
    for each in module.definitions:
        gap = "" if each.follows_closely else "\n"
        blocks[each.section] = f"{blocks.get(each.section, '')}{gap}{each.comment}{each.text}\n"
    for title, text in blocks.items():
        yield from [f"### {title}\n"] * bool(title)
        yield f"```ttcn\n{text.lstrip()}```\n"


def _as_prose(comment: str) -> str:
    """Keeps Markdown from reading a comment's own characters as markup."""
    parts = comment.replace("\n  ", "\n> ").split("`")
    parts[::2] = [each.replace("~", "\\~").replace("<", "&lt;") for each in parts[::2]]
    return "`".join(parts)
