"""deploy/nginx.conf as it is shipped, moved to loopback with a certificate of its own."""

import socket
import subprocess
from contextlib import contextmanager

from dispatch.runtime.folder import CHECKOUT
from tests.deploy.machines import needed, run
from tests.e2e.stack import eventually

SPOOLS = ("client_body", "fastcgi", "proxy", "scgi", "uwsgi")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def nginx(folder, port, upstreams):
    program = needed("nginx", "/usr/sbin", "/usr/local/bin", "/opt/homebrew/bin")
    certificate = "-x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout key.pem -out chain.pem"
    run(needed("openssl"), "req", *certificate.split(), cwd=folder)
    site = (CHECKOUT / "deploy" / "nginx.conf").read_text()
    for shipped, here in {
        "127.0.0.1:8001 ": f"127.0.0.1:{upstreams[0]} ",
        "127.0.0.1:8002 ": f"127.0.0.1:{upstreams[1]} ",
        "listen 80;": f"listen 127.0.0.1:{free_port()};",
        "listen 443 ": f"listen 127.0.0.1:{port} ",
        "/etc/ssl/alarmroom": str(folder),
        "/var/log/nginx": str(folder),
    }.items():
        assert shipped in site
        site = site.replace(shipped, here)
    spools = "".join(f"{name}_temp_path {folder}/{name};" for name in SPOOLS)
    whole = folder / "nginx.conf"
    whole.write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ {spools}\n{site} }}"
    )
    with subprocess.Popen([program, "-e", folder / "errors.log", "-c", whole]) as process:
        try:
            eventually(lambda: (folder / "pid").exists() or process.poll() is not None)
            assert process.poll() is None, (folder / "errors.log").read_text()
            yield
        finally:
            process.terminate()
