namespace LatticeSql.Writeback.Parsing;

/// <summary>
/// Understands an entry's lines, or throws a <see cref="Refusal"/> that says what is wrong with them.
/// </summary>
internal static class EntryReader
{
    /// <param name="raw">The lines.</param>
    /// <param name="line">The number of the first.</param>
    /// <param name="options">The types, or null to take the entry's as it is.</param>
    /// <param name="agent">The name in an id that has to be made.</param>
    public static SessionEntry Entry(RawEntry raw, int line, SessionParseOptions? options, string agent = "agent")
    {
        RefuseBroken(raw);
        var word = Required(raw, "type", "event");
        var type = options is null ? word : options.Resolve(word) ?? throw new Refusal(
            $"{Refusal.Quote(word)} is not a type. Use one of: {string.Join(", ", options.Types!)}.");
        var (timestamp, body) = (Timestamp(raw), raw.BodyText);
        if (body.Length == 0 && !IsDelete(raw))
        {
            throw new Refusal("The entry has no text. Write it between the second `---` and the `===`.");
        }

        var id = raw["id"] ?? SessionParser.EntryId(timestamp, agent, body);
        return new SessionEntry(id, type, timestamp, body) { Line = line, Headers = raw.Headers };
    }

    /// <summary>The write, with an id only if it has one of its own.</summary>
    public static SessionWrite Write(RawEntry raw, int line)
    {
        RefuseBroken(raw);
        var timestamp = Timestamp(raw);
        var op = Required(raw, "op", "update");
        var operation = Operations.Parse(op)
            ?? throw new Refusal($"{Refusal.Quote(op)} is not an op. Use create, update, delete or reward.");
        return new SessionWrite(operation, Required(raw, "table", "<name>"))
        {
            Id = raw["id"] ?? "",
            Timestamp = timestamp,
            Target = operation == WriteOperations.Insert ? raw["target"] : Required(raw, "target", "<the row's key>"),
            Reason = raw["reason"],
            Fields = IsDelete(raw) ? [] : FieldLines.Read(raw.Body, line + raw.Body.Offset - raw.Start),
            Line = line,
        };
    }

    /// <summary>The id that latticesql's parser of writes makes.</summary>
    public static string WriteId(RawEntry raw) => SessionParser.EntryId(
        raw["timestamp"] ?? "", "agent", $"{raw["op"]}:{raw["table"]}:{raw["target"]}:{raw["timestamp"]}");

    private static bool IsDelete(RawEntry raw) => raw.IsWrite && Operations.Parse(raw["op"]) == WriteOperations.Delete;

    private static string Timestamp(RawEntry raw) => Required(raw, "timestamp", "2030-01-31T09:30:00Z");

    private static string Required(RawEntry raw, string header, string example) => raw[header]
        ?? throw new Refusal(
            $"The header `{header}` is missing. Add a line such as `{header}: {example}` above the second `---`.");

    private static void RefuseBroken(RawEntry raw)
    {
        var problem = raw.End switch
        {
            EntryEnd.WithoutOpening =>
                "The entry has no opening line. Put `---` above its headers, and another below them.",
            EntryEnd.WithoutBody when !IsDelete(raw) =>
                "The headers are not ended. Put a second `---` line below them.",

            // A note that is cut short is still worth having; half of a write is not.
            EntryEnd.Interrupted when raw.IsWrite || raw.Body.Count == 0 =>
                "The entry is not closed, so it may be incomplete. If it is whole, put a `===` line below it.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new Refusal(problem);
        }
    }
}
