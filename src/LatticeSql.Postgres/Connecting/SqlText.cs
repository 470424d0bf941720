using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using LatticeSql.Storage;

namespace LatticeSql.Postgres.Connecting;

/// <summary>PostgreSQL's SQL, read far enough to tell names and parameters from strings and comments.</summary>
internal static partial class SqlText
{
    private const string Prefix = "_lattice_";

    /// <summary>Every token but the comments. A name's group is <c>word</c> or <c>quoted</c>.</summary>
    public static List<Match> Tokens(string sql) => [.. Token().Matches(sql).Where(t => !t.Groups["comment"].Success)];

    /// <summary>The name that a token stands for, or null.</summary>
    public static string? NameOf(Match token) => token.Groups["quoted"].Success
        ? token.Value[1..^1].Replace("\"\"", "\"")
        : token.Groups["word"].Success
            ? string.Concat(token.Value.Select(c => char.IsAsciiLetterUpper(c) ? char.ToLowerInvariant(c) : c))
            : null;

    /// <summary>The statements of a script, each with a parameter of Npgsql's in place of each of its own.</summary>
    public static List<Statement> Parse(Command command)
    {
        if (command.Text.Contains('\0'))
        {
            throw Mistake("The SQL holds a NUL character. Remove it.");
        }

        List<Statement> statements = [];
        var (text, copied, asked, brackets, highest) = (new StringBuilder(), 0, 0, 0, 0);
        var (verb, parameters) = (default(string), new Dictionary<string, object?>());
        foreach (var token in Tokens(command.Text))
        {
            brackets += token.Value switch { "[" or "(" => 1, "]" or ")" => -1, _ => 0 };
            if (token.Value == ";" && brackets <= 0)
            {
                End(token.Index);
                copied++;
            }
            else if (Parameter(token) is var (name, value))
            {
                text.Append(command.Text, copied, token.Index - copied).Append(" @").Append(Prefix).Append(name);
                (parameters[Prefix + name], copied) = (value, token.Index + token.Length);
            }
            else
            {
                verb ??= token.Value == "(" ? null : token.Value.ToUpperInvariant();
            }
        }

        End(command.Text.Length);
        return highest == command.Arguments.Length
            ? statements
            : throw Mistake($"The SQL has {highest} parameters, but {command.Arguments.Length} values were given.");

        (int Name, object? Value)? Parameter(Match token)
        {
            if (token.Groups["named"].Success && command.Named is { } values)
            {
                var position = values.Shape.IndexOfMember(token.Value[1..]);
                return position >= 0 ? (position, SqlValue.From(values.Cells[position], token.Value))
                    : command.Text.AsSpan(0, token.Index).Count('[') > command.Text.AsSpan(0, token.Index).Count(']')
                        ? null
                        : throw Mistake(
                            $"The SQL parameter {token.Value} has no value. " +
                            Spelling.Suggest(token.Value[1..], values.Shape.Names));
            }

            // With no arguments, a question mark is an operator of jsonb.
            var number = command.Arguments.Length == 0 ? 0
                : token.Value == "?" ? ++asked
                : token.Groups["numbered"].Success ? int.Parse(token.ValueSpan[1..], CultureInfo.InvariantCulture)
                : 0;
            highest = Math.Max(highest, number);
            return number == 0 ? null : (number, command.Arguments.ElementAtOrDefault(number - 1));
        }

        void End(int end)
        {
            if (verb is not null)
            {
                statements.Add(new(text.Append(command.Text, copied, end - copied).ToString(), verb, parameters));
            }

            (verb, parameters, copied) = (null, [], end);
            text.Clear();
        }
    }

    public static DatabaseException Mistake(string message) => new(DatabaseFailure.Statement, message);

    [GeneratedRegex(
        """
          (?<comment> --[^\n]* | /\* (?> /\*(?<deeper>) | \*/(?<-deeper>) | (?!\*/). )* (?:\*/|\z) )
        | [eE]' (?>[^'\\]+ | \\. | '')* '? | ' (?>[^']+ | '')* '?
        | (?<tag>\$(?:[^\W\d]\w*)?\$) .*? (?:\k<tag>|\z)
        | (?<quoted> " (?>[^"]+ | "")* " )
        | (?<word> [\w\u0080-\uffff-[\s]] [\w$\u0080-\uffff-[\s]]* )
        | (?<numbered> \$[0-9]{1,6} ) | :: | (?<named> [:@$] [^\W\d]\w* )
        | \S
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex Token();
}

/// <summary>One statement, with its first keyword in capitals.</summary>
internal sealed record Statement(string Text, string Verb, Dictionary<string, object?> Parameters)
{
    public bool IsQuery => Verb is "SELECT" or "WITH" or "VALUES" or "TABLE";

    /// <summary>For a query: a quick test that errs only towards yes.</summary>
    public bool MayWrite => Verb == "WITH"
        && SqlText.Tokens(Text).Exists(token => token.Value.ToUpperInvariant() is "INSERT" or "UPDATE" or "DELETE");
}
