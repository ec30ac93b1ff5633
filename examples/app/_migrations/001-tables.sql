-- These run on SQLite and on PostgreSQL. To change a table, add a file such as 002-labels.sql.

create table users (
  name text primary key,
  password_hash text not null
);

create table issues (
  id integer primary key,
  title text not null,
  body text not null,
  status text not null check (status in ('open', 'closed')),
  author text not null references users,
  opened text not null
);

-- Each database has its own way to make an id. This works on both, and never gives one twice.
create table counters (last_issue integer not null);
insert into counters values (0);

create table attachments (
  issue integer primary key references issues on delete cascade,
  name text not null,
  content bytea not null
);
