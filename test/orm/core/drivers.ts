import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';

/** A bare driver's connection, with `send` as the guard takes it and a log of all that was sent. */
export async function connect(dialect, url) {
  const log = [];
  const logged = (send) => (text, values) => {
    log.push(text);
    return send(text, values);
  };
  if (dialect === 'postgres') {
    const client = new pg.Client(url);
    client.on('error', () => {});
    await client.connect();
    await client.query("SET synchronous_commit = off; SET TIME ZONE 'Asia/Kolkata'");
    return { log, send: logged((text, values) => client.query(text, values)), close: () => client.end() };
  }
  if (dialect === 'mysql') {
    const connection = await mysql.createConnection({ uri: url, multipleStatements: true });
    await connection.query("SET time_zone = '+05:30'");
    const send = async (text, values) => {
      const [result] = await connection.query(text, values);
      return Array.isArray(result) ? { rows: result } : { rowCount: result.affectedRows, insertId: result.insertId };
    };
    return { log, send: logged(send), close: () => connection.end() };
  }
  const sqlite = new Sqlite(url.replace('sqlite:', ''));
  sqlite.pragma('synchronous = OFF');
  const send = async (text, values) => {
    const statement = sqlite.prepare(text);
    if (statement.reader) return { rows: statement.all(values) };
    const { changes, lastInsertRowid } = statement.run(values);
    return { rowCount: changes, insertId: lastInsertRowid };
  };
  return { log, send: logged(send), sqlite, close: () => sqlite.close() };
}
