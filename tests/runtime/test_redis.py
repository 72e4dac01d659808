import pytest
from redis import Redis

from dispatch.runtime import children
from dispatch.runtime.folder import DataFolder
from tests.e2e.stack import eventually


def test_with_no_redis_installed_the_packaged_one_serves(tmp_path, monkeypatch):
    pytest.importorskip("falkordb_bin")
    monkeypatch.setenv("PATH", "")
    folder = DataFolder(tmp_path)
    folder.create()
    server, socket = children.redis(folder), folder.run / children.REDIS_SOCKET
    server.start()
    try:
        eventually(socket.exists)
        with Redis(unix_socket_path=str(folder.socket_path(socket))) as client:
            assert "falkordb_bin" in client.info()["executable"]
    finally:
        server.kill()
