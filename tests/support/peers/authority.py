"""A company's own certificate authority, which no computer trusts until SSL_CERT_FILE names it."""

import ssl

import trustme


class Authority:
    def __init__(self, folder):
        self._folder, self._authority = folder, trustme.CA()
        self.file = str(folder / "authority.pem")
        self._authority.cert_pem.write_to_path(self.file)

    def server_file(self, name="127.0.0.1"):
        """A server's key and certificate."""
        file = self._folder / f"{name}.pem"
        self._authority.issue_cert(name).private_key_and_cert_chain_pem.write_to_path(file)
        return file

    def server_context(self, name="127.0.0.1"):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.server_file(name))
        return context
