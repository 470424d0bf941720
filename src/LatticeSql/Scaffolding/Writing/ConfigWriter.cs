using System.Text;
using LatticeSql.Config;
using LatticeSql.Scaffolding.Designing;
using LatticeSql.Storage;
using static LatticeSql.Scaffolding.Writing.YamlBuilder;

namespace LatticeSql.Scaffolding.Writing;

/// <summary>Writes a design as a commented config.</summary>
internal sealed class ConfigWriter
{
    // Each key or value takes at least this many bytes of what is written here.
    private const int BytesInANode = 4;

    private static readonly string MaxRows = $"{Design.MaxRows}";

    private readonly YamlBuilder _yaml = new();

    /// <param name="design">What to say.</param>
    /// <param name="database">The path from the config's folder to the database.</param>
    public static string Write(Design design, string database)
    {
        var writer = new ConfigWriter();
        writer.WriteTop(database.Replace(Path.DirectorySeparatorChar, '/'));
        writer.WriteEntities(design);
        writer.WriteFolders(design.Folders);
        return WithRoom(writer._yaml.ToString());
    }

    private static string WithRoom(string yaml)
    {
        var (usual, room) = (ConfigLimits.Default, Encoding.UTF8.GetByteCount(yaml) * 2);
        return room / 2 / BytesInANode <= usual.Nodes
            ? yaml
            : "# A schema of this size needs more room than a config has by default.\n" +
              $"limits: {{ configBytes: {Math.Max(room, usual.Bytes)}, configNodes: {room / BytesInANode} }}\n\n{yaml}";
    }

    private static string? Optional(string? text) => text is null ? null : Value(text);

    private static string Spell(ListColumn column, string nameKey, string labelKey) => column.Header is null
        ? Value(column.Key)
        : Map((nameKey, Value(column.Key)), (labelKey, Value(column.Header)));

    private void WriteTop(string database)
    {
        _yaml.Comment(
            "What Lattice renders from this database. `lattice sync` writes the files to ./context, `lattice watch`",
            "keeps them current, and `lattice check` tests this config after an edit.");
        if (Databases.IsUrl(database))
        {
            _yaml.Entry("db", Escape.Quoted(database));
            _yaml.Line();
            _yaml.Comment(
                "To notice changes, Lattice adds triggers and a small log table to the database, if its role may.",
                "This line would leave the database as it is, at the cost of slower syncs:",
                "tracking: scan");
            return;
        }

        var isAnchored = Path.IsPathRooted(database) || database.StartsWith("../", StringComparison.Ordinal);
        _yaml.Entry("db", Value(isAnchored ? database : "./" + database));
        _yaml.Line();
        _yaml.Comment(
            "To notice changes, Lattice adds triggers and a small log table to the database, and turns on its",
            "write-ahead log. These two lines would leave it as it is, at the cost of slower syncs:",
            "tracking: scan",
            "wal: false");
    }

    private void WriteEntities(Design design)
    {
        if (design.Entities.Count == 0)
        {
            return;
        }

        _yaml.Line();
        _yaml.Comment(
            "The tables exist already, so their columns are not repeated. A relation lets a list show a parent's",
            "columns, as relation.column. An outputFile lists a table in one file, cut at maxRows.");
        if (design.HasGuessedRelations)
        {
            _yaml.Comment("The database declares no foreign keys: the relations are inferred from names and values.");
        }

        _yaml.Block("entities", () =>
        {
            foreach (var entity in design.Entities)
            {
                _yaml.Block(Key(entity.Table), () => WriteEntity(entity));
            }
        });
    }

    private void WriteEntity(EntityDesign entity)
    {
        if (entity.Hidden.Count > 0)
        {
            _yaml.Comment("These look like secrets, so no file shows them.");
            _yaml.Items("hidden", [.. entity.Hidden.Select(Value)]);
        }

        if (entity.Relations.Count > 0)
        {
            _yaml.Block("relations", () =>
            {
                foreach (var (name, table, foreignKey, references) in entity.Relations)
                {
                    _yaml.Entries(
                        Key(name),
                        ("table", Value(table)),
                        ("foreignKey", Value(foreignKey)),
                        ("references", Optional(references)));
                }
            });
        }

        if (entity.File is { } file)
        {
            WriteListing(file);
        }
    }

    private void WriteFolders(IReadOnlyList<FolderDesign> folders)
    {
        if (folders.Count == 0)
        {
            return;
        }

        _yaml.Line();
        _yaml.Comment(
            "A folder for each row, named by its slug. CONTEXT.md joins the folder's other files: the row, its",
            "parents, its children and what it is linked to. A list that is cut at maxRows says how long it is.");
        _yaml.Block("entityContexts", () =>
        {
            for (var i = 0; i < folders.Count; i++)
            {
                if (i > 0)
                {
                    _yaml.Line();
                }

                _yaml.Block(Key(folders[i].Table), () => WriteFolder(folders[i]));
            }
        });
    }

    private void WriteFolder(FolderDesign folder)
    {
        _yaml.Entry("directoryRoot", Value(folder.Root));
        _yaml.Entry("slug", Optional(folder.Slug));
        _yaml.Entry("slugify", folder.Slug is null ? null : "true");
        _yaml.Entry("sourceDefaults", folder.SkipsDeleted ? Map(("softDelete", "true")) : null);
        _yaml.Block("index", () => WriteListing(folder.Index));
        _yaml.Block("files", () =>
        {
            _yaml.Block(Key(folder.OwnFile), () =>
            {
                _yaml.Entry("source", "self");
                _yaml.Entries("template", ("template", "default-detail"), ("heading", Value(folder.Heading)));
            });
            foreach (var (list, source) in folder.Related)
            {
                _yaml.Block(Key(list.Path), () =>
                {
                    WriteSource(source);
                    WriteTemplate("template", list);
                    _yaml.Entry("omitIfEmpty", "true");
                    _yaml.Entry("maxRows", source is ParentDesign ? null : MaxRows);
                });
            }
        });
        _yaml.Entries("combined", ("outputFile", "CONTEXT.md"));
    }

    private void WriteSource(SourceDesign source)
    {
        switch (source)
        {
            case ParentDesign(var table, var foreignKey, var references):
                WriteByForeignKey("belongsTo", table, foreignKey, references);
                break;
            case ChildrenDesign(var table, var foreignKey, var references):
                WriteByForeignKey("hasMany", table, foreignKey, references);
                break;
            case JunctionDesign junction:
                _yaml.Block("source", () =>
                {
                    _yaml.Entry("type", "manyToMany");
                    _yaml.Entry("junctionTable", Value(junction.Junction));
                    _yaml.Entry("localKey", Value(junction.LocalKey));
                    _yaml.Entry("remoteKey", Value(junction.RemoteKey));
                    _yaml.Entry("remoteTable", Value(junction.RemoteTable));
                    _yaml.Entry("references", Optional(junction.References));
                    _yaml.Items(
                        "junctionColumns", [.. junction.JunctionColumns.Select(one => Spell(one, "col", "as"))]);
                });
                break;
            case QueryDesign query:
                _yaml.Block("source", () =>
                {
                    _yaml.Entry("type", "sql");
                    _yaml.Text("query", query.Lines);
                    _yaml.Items("dependsOn", [.. query.DependsOn.Select(Value)]);
                });
                break;
        }
    }

    private void WriteByForeignKey(string type, string table, string foreignKey, string? references) => _yaml.Entries(
        "source",
        ("type", type),
        ("table", Value(table)),
        ("foreignKey", Value(foreignKey)),
        ("references", Optional(references)));

    private void WriteListing(ListDesign list)
    {
        _yaml.Entry("outputFile", Value(list.Path));
        WriteTemplate("render", list);
        _yaml.Entry("maxRows", MaxRows);
    }

    private void WriteTemplate(string key, ListDesign list)
    {
        var columns = list.Columns.Select(column => Spell(column, "key", "header")).ToList();
        var (heading, inline) = (Value(list.Heading), columns.Count == 0 ? null : List(columns));
        if (!_yaml.TryLine($"{key}: {Map(("template", "default-table"), ("heading", heading), ("columns", inline))}"))
        {
            _yaml.Block(key, () =>
            {
                _yaml.Entry("template", "default-table");
                _yaml.Entry("heading", heading);
                _yaml.Items("columns", columns);
            });
        }
    }
}
