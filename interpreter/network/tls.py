"""TLS contexts, and TLS errors in plain words."""

import ssl

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.contract import Tls


def make_context(tls: Tls, *, server: bool) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER if server else ssl.PROTOCOL_TLS_CLIENT)
    if not tls.verify:
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
    elif tls.authorities:
        context.verify_mode = ssl.CERT_REQUIRED
        try:
            context.load_verify_locations(tls.authorities)
        except OSError as error:
            raise RunError(
                f"cannot read the trusted certificates in {tls.authorities}: {describe(error)}"
            ) from None
    elif not server:
        context.load_default_certs()
    if tls.certificate:
        try:
            # With no password given, OpenSSL would prompt for one on the terminal.
            context.load_cert_chain(tls.certificate, tls.key, password="")
        except OSError as error:
            files = tls.certificate + (f" with the key {tls.key}" if tls.key else "")
            raise RunError(f"cannot use the certificate {files}: {describe(error)}") from None
    return context


def describe(error: OSError) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"bad certificate: {error.verify_message.rstrip('.')}"
    if isinstance(error, ssl.SSLError):
        reason = getattr(error, "reason", None) or "not in the expected format"
        return f"TLS error: {reason.lower().replace('_', ' ')}"
    return (error.strerror or str(error)).lower()
