"""A PostgreSQL server that hands out fresh databases."""

import atexit
from contextlib import ExitStack

import psycopg
from sqlalchemy import make_url

from tests.support.clusters import Cluster, postgres_programs, server_folder
from tests.support.world import install


class PostgresServer:
    def __init__(self, durable=False, parent=None):
        self.templates, self.count = set(), 0
        with ExitStack() as stack:
            self.cluster = Cluster(stack.enter_context(server_folder(parent)), 5432, durable)
            self.cluster.create()
            stack.callback(self.cluster.crash)
            self.cluster.start()
            self._cleanup = stack.pop_all()
        atexit.register(self.stop)

    @staticmethod
    def program(name):
        return postgres_programs() / name

    def url(self, name):
        return self.cluster.url(name)

    def run(self, statement, database="postgres"):
        with psycopg.connect(self.url(database), autocommit=True) as connection:
            connection.execute(statement)

    def empty(self, template="template0"):
        self.count += 1
        self.run(f"CREATE DATABASE test{self.count} TEMPLATE {template} ENCODING 'UTF8' STRATEGY FILE_COPY")
        return self.url(f"test{self.count}")

    def fresh(self, scenario="blank"):
        template = f"seeded_{scenario}"
        if template not in self.templates:
            self.run(f"CREATE DATABASE {template} TEMPLATE template0 ENCODING 'UTF8'")
            install(self.url(template), scenario)
            self.templates.add(template)
        return self.empty(template)

    def drop(self, url):
        self.run(f"DROP DATABASE {make_url(url).database} WITH (FORCE)")

    def stop(self):
        self._cleanup.close()
