using System.Globalization;
using System.Text;
using LatticeSql.Postgres.Connecting;
using LatticeSql.Postgres.Schema;
using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Changes;

/// <summary>The function and the triggers that log one table's changes.</summary>
/// <param name="home">The schema of the log, as SQL.</param>
/// <param name="table">The table.</param>
/// <param name="columns">The columns whose values are logged.</param>
internal sealed class Triggers(string home, PostgresTable table, List<string> columns)
{
    public const string Prefix = "_lattice_track_";

    /// <summary>
    /// Past this many rows of one table, a transaction logs that any row may have changed, and no more.
    /// </summary>
    public const int MostLogged = 10_000;

    // Rows of a partition fire the row triggers of its parent by themselves.
    private const string FamilySql = """
        WITH RECURSIVE family (oid) AS (
          SELECT $1::oid UNION SELECT inhrelid FROM pg_inherits, family WHERE inhparent = oid)
        SELECT c.oid::regclass::text AS name, c.relispartition AND c.oid <> $1 AS inherits,
          (SELECT count(*) FROM pg_trigger WHERE tgrelid = c.oid AND tgname IN ($2, $3) AND tgenabled = 'A') AS triggers
        FROM family JOIN pg_class c USING (oid)
        """;

    public string Name { get; } = Prefix + Hash64.Hex(Hash64.Of($"{home} {table.Name}"));

    private string Function => $"{home}.{Name}()";

    // A column that was dropped or renamed must not fail the application's write. No sequence is used, since that would
    // change what lastval() tells the application. A transaction that has notified cannot be prepared.
    private string Body => $"""
        DECLARE
          logged int := coalesce(nullif(current_setting('{Counter(table.Name)}', true), ''), '0');
          was text[];
          became text[];
        BEGIN
          IF logged > {MostLogged} THEN RETURN NULL; END IF;
          PERFORM set_config('{Counter(table.Name)}', (logged + 1)::text, true);
          IF TG_LEVEL = 'ROW' AND logged < {MostLogged} THEN
            BEGIN
              IF TG_OP <> 'INSERT' THEN was := {Values("OLD")}; END IF;
              IF TG_OP <> 'DELETE' THEN became := {Values("NEW")}; END IF;
            EXCEPTION WHEN OTHERS THEN
              was := NULL;
              became := NULL;
            END;
          END IF;
          INSERT INTO {home}._lattice_changes (tbl, before, after) VALUES ({SqlName.Literal(table.Name)}, was, became);
          IF logged IN (0, {MostLogged}) AND current_setting('max_prepared_transactions') = '0' THEN
            PERFORM pg_notify('{Listener.Channel}', '');
          END IF;
          IF logged = 1024 OR (logged = 0 AND pg_current_xact_id()::text::int8 % 2048 = 0) THEN
            PERFORM {home}._lattice_trim();
          END IF;
          RETURN NULL;
        END
        """.ReplaceLineEndings("\n");

    /// <summary>The setting in which a transaction counts the rows that it has logged.</summary>
    public static string Counter(string table) => $"lattice.logged_{Hash64.Hex(Hash64.Of(table))}";

    public async ValueTask<bool> AreInPlaceAsync(Session session, CancellationToken cancellationToken) =>
        Body.Equals(await session.ScalarAsync(
            new("SELECT prosrc FROM pg_proc WHERE oid = to_regprocedure(?)", Function), cancellationToken))
        && (await FamilyAsync(session, cancellationToken)).TrueForAll(member => member["triggers"] is 2L);

    /// <remarks>
    /// The function runs with its owner's rights, so writers need none on the log. Making a trigger waits for the
    /// table's open writes, so none that was logged with other columns commits afterwards.
    /// </remarks>
    public async ValueTask InstallAsync(Session session, CancellationToken cancellationToken)
    {
        var script = new StringBuilder($"""
            CREATE OR REPLACE FUNCTION {Function} RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
              SET search_path = pg_catalog, pg_temp SET DateStyle = ISO SET IntervalStyle = postgres
              SET bytea_output = hex SET extra_float_digits = 1 AS {SqlName.Literal(Body)};
            REVOKE ALL ON FUNCTION {Function} FROM PUBLIC;
            """);
        foreach (var member in await FamilyAsync(session, cancellationToken))
        {
            if (member["inherits"] is 0L)
            {
                Add(Name, "INSERT OR UPDATE OR DELETE", "ROW");
            }

            Add(Name + "_all", "TRUNCATE", "STATEMENT");

            // Always, so that what logical replication applies is seen too.
            void Add(string name, string events, string level) => script.Append(CultureInfo.InvariantCulture, $"""
                CREATE OR REPLACE TRIGGER {name} AFTER {events} ON {member["name"]}
                  FOR EACH {level} EXECUTE FUNCTION {Function};
                ALTER TABLE {member["name"]} ENABLE ALWAYS TRIGGER {name};
                """);
        }

        await session.ExecuteScriptAsync(new(script.ToString()), cancellationToken);
    }

    private ValueTask<List<Row>> FamilyAsync(Session session, CancellationToken cancellationToken) =>
        session.QueryAsync(new(FamilySql, table.Oid, Name, Name + "_all"), cancellationToken);

    private string Values(string row) =>
        $"ARRAY[{string.Join(", ", columns.Select(column => $"{row}.{SqlName.Quote(column)}::text"))}]::text[]";
}
