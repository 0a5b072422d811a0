"""An SMTP server on 127.0.0.1 for the tests, by aiosmtpd.

Its argument is JSON with `replies`, which answer the mails in turn, and perhaps a `password` and a
`certificate` for STARTTLS. It prints its port, then a line of JSON for each mail, and ends with its stdin.
"""
import asyncio
import email
import email.policy
import json
import logging
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult

settings = json.loads(sys.argv[1])
replies = settings.get("replies", [])


class Handler:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody"):
            return "550 no such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        reply = replies.pop(0) if replies else "250 OK"
        seen = {
            "from": envelope.mail_from,
            "to": envelope.rcpt_tos,
            "headers": [name.lower() for name in mail],
            "head": envelope.content.split(b"\r\n\r\n")[0].decode(),
            "subject": mail["subject"],
            "text": mail.get_content().replace("\r\n", "\n"),
            "isEncrypted": session.ssl is not None,
            "isLoggedIn": bool(session.authenticated),
            "reply": reply,
        }
        print(json.dumps(seen), flush=True)
        return reply


def authenticate(server, session, envelope, mechanism, login):
    return AuthResult(success=login.password.decode() == settings.get("password"), handled=False)


async def main():
    tls = None
    if "certificate" in settings:
        tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        tls.load_cert_chain(settings["certificate"]["certFile"], settings["certificate"]["keyFile"])
    options = {"hostname": "localhost", "tls_context": tls, "require_starttls": tls is not None}
    if "password" in settings:
        options.update(authenticator=authenticate, auth_required=True, auth_require_tls=tls is not None)
    loop = asyncio.get_running_loop()
    server = await loop.create_server(lambda: SMTP(Handler(), **options), "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await loop.run_in_executor(None, sys.stdin.read)


logging.disable()
asyncio.run(main())
