"""What doc_reader.py leaves alone. A block is named by its page and by words in it."""

# The test that runs it.
BLOCKS_RUN_ELSEWHERE = {
    (
        "docs/reference/configuration.md",
        "Calls.tc_call_waiting",
    ): "tests/docs/test_configurations.py",
    ("docs/how-to/editors.md", "runtimepath"): "tests/editor-support/test_vim.py",
    ("docs/how-to/editors.md", "nvim_create_autocmd"): "tests/editor-support/test_vim.py",
    ("docs/how-to/load.md", "TtcnUser"): "tests/peers/test_load.py",
    ("docs/how-to/pytest.md", ""): "tests/docs/test_python.py",
    ("docs/how-to/python.md", ""): "tests/docs/test_python.py",
    ("docs/reference/reports.md", ""): "tests/interpreter/reports/test_manual.py",
    ("docs/how-to/sip-messages.md", ""): "tests/stdlib/sip/text/test_functions.py",
    ("docs/how-to/xml.md", "Greeting"): "tests/stdlib/sip/text/test_functions.py",
    ("docs/how-to/sip-transports.md", "lab-ca.pem"): "tests/docs/test_configurations.py",
    ("docs/how-to/websocket.md", "lab-ca.pem"): "tests/docs/test_configurations.py",
    ("docs/how-to/upper-tester.md", "ut_modem"): "tests/docs/test_configurations.py",
    ("docs/how-to/volte-phone.md", "ut_operator"): "tests/docs/test_configurations.py",
    ("examples/custom_adapter/README.md", ""): "tests/examples/test_custom_adapter.py",
    ("examples/ims_ue/README.md", "px_IMS_PcscfAddress"): "tests/examples/test_ims_ue.py",
    ("examples/ims_ue/README.md", "Step 9 (180 Ringing)"): "tests/peers/test_ims_ue.py",
    ("examples/mcid/README.md", "ut_operator"): "tests/docs/test_configurations.py",
}

# The file that runs it, and the words with which it does.
COMMANDS_RUN_ELSEWHERE = {
    "pip install .": ("tests/test_install.py", '"install"'),
    "make test": (".ci/run", "make test"),
    "make lint": (".ci/run", "make lint"),
    "make vsix": ("tests/editor-support/test_vscode.py", '"make", "vsix"'),
}

BLOCKS_NOT_RUN = {
    ("docs/how-to/etsi-sip.md", ""): "tests/peers/test_titan_ports.py follows it.",
    ("docs/architecture.md", "editor-support/lsp"): "It is a drawing.",
    ("docs/how-to/volte-phone.md", "p-cscf"): "It needs Open5GS and a base station.",
    ("docs/how-to/editors.md", "eglot"): "It needs Emacs 29, which Debian 12 lacks.",
    ("docs/how-to/editors.md", "[language-server.ttcn]"): "It needs Helix, which Debian 12 lacks.",
}

# By how they start.
COMMANDS_NOT_RUN = {
    "code --install-extension": "It needs VS Code, which Debian 12 lacks.",
    "make bench": "It takes minutes, and needs an idle machine.",
    "python benchmarks/": "The same.",
}


def is_left_alone(block):
    if block.page.startswith("docs/reference/library/"):
        return True  # Its blocks are declarations. tests/docs/test_reference.py checks them.
    listed = BLOCKS_RUN_ELSEWHERE | BLOCKS_NOT_RUN
    return any(page == block.page and words in block.text for page, words in listed)


def is_passed_over(step):
    line = " ".join(step.words)
    return line in COMMANDS_RUN_ELSEWHERE or line.startswith(tuple(COMMANDS_NOT_RUN))
