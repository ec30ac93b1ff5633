CREATE TABLE mhtml_formats (
    name text NOT NULL,
    version integer NOT NULL
);

CREATE TABLE mhtml_migrations (
    name text NOT NULL,
    script text NOT NULL
);

CREATE TABLE mhtml_session_variables (
    session text NOT NULL,
    package text NOT NULL,
    name text NOT NULL,
    value text NOT NULL
);

CREATE TABLE mhtml_sessions (
    id text NOT NULL,
    key text NOT NULL,
    lifetime bigint NOT NULL,
    expires bigint NOT NULL
);

CREATE TABLE ships (
    name text
);

INSERT INTO mhtml_formats VALUES ('migrations', 1);

INSERT INTO mhtml_formats VALUES ('sessions', 1);

INSERT INTO mhtml_migrations VALUES ('001-ships.sql', 'create table ships (name text);
insert into ships values (''Tern'');
');

INSERT INTO mhtml_session_variables VALUES ('3ca8de6800b8519e6c9b90e38e570047', 'KEPT', 'FLAG', '{"hex":"00ff"}');

INSERT INTO mhtml_session_variables VALUES ('3ca8de6800b8519e6c9b90e38e570047', 'KEPT', 'NAME', '"Inês \"Tern\""');

INSERT INTO mhtml_session_variables VALUES ('3ca8de6800b8519e6c9b90e38e570047', 'KEPT', 'PORTS', '["Oban","Mull"]');

INSERT INTO mhtml_session_variables VALUES ('3ca8de6800b8519e6c9b90e38e570047', 'KEPT', 'SHIP', '{"record":[["masts",{"literal":"2"}],["number",{"string":"12"}],["afloat",{"literal":"true"}],["lost",null]]}');

INSERT INTO mhtml_sessions VALUES ('3ca8de6800b8519e6c9b90e38e570047', 'ines', 3155760000000, 4953954666622);

INSERT INTO ships VALUES ('Tern');

ALTER TABLE ONLY mhtml_formats
    ADD CONSTRAINT mhtml_formats_pkey PRIMARY KEY (name);

ALTER TABLE ONLY mhtml_migrations
    ADD CONSTRAINT mhtml_migrations_pkey PRIMARY KEY (name);

ALTER TABLE ONLY mhtml_session_variables
    ADD CONSTRAINT mhtml_session_variables_pkey PRIMARY KEY (session, package, name);

ALTER TABLE ONLY mhtml_sessions
    ADD CONSTRAINT mhtml_sessions_pkey PRIMARY KEY (id);

CREATE INDEX mhtml_sessions_by_expiry ON mhtml_sessions USING btree (expires);

CREATE INDEX mhtml_sessions_by_key ON mhtml_sessions USING btree (key);

ALTER TABLE ONLY mhtml_session_variables
    ADD CONSTRAINT mhtml_session_variables_session_fkey FOREIGN KEY (session) REFERENCES mhtml_sessions(id) ON UPDATE CASCADE ON DELETE CASCADE;
