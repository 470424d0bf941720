namespace LatticeSql.Storage;

internal enum SqlTokenKind
{
    Word,
    QuotedName,
    Text,
    Symbol,
}

/// <summary>A token with its place in the statement. <paramref name="Value"/> has no quotes.</summary>
internal sealed record SqlToken(SqlTokenKind Kind, string Value, int Start, int End)
{
    public bool IsWord(string word) =>
        Kind == SqlTokenKind.Word && Value.Equals(word, StringComparison.OrdinalIgnoreCase);

    public bool IsSymbol(char symbol) => Kind == SqlTokenKind.Symbol && Value[0] == symbol;
}

/// <summary>Splits SQL far enough to tell keywords from names, strings and comments. It never fails.</summary>
internal static class SqlLexer
{
    public static IEnumerable<SqlToken> Tokens(string sql)
    {
        for (var at = SkipBlank(sql, 0); at < sql.Length; at = SkipBlank(sql, at))
        {
            var token = sql[at] switch
            {
                '\'' => Quoted(sql, at, '\'', SqlTokenKind.Text),
                '"' or '`' => Quoted(sql, at, sql[at], SqlTokenKind.QuotedName),
                '[' => Quoted(sql, at, ']', SqlTokenKind.QuotedName),
                _ when IsWordPart(sql[at]) => Word(sql, at),
                _ => new SqlToken(SqlTokenKind.Symbol, sql[at..(at + 1)], at, at + 1),
            };
            at = token.End;
            yield return token;
        }
    }

    /// <summary>Whether the keywords stand somewhere in the SQL, one after the other.</summary>
    public static bool HasWords(string sql, params string[] words)
    {
        var matched = 0;
        foreach (var token in Tokens(sql))
        {
            matched = token.IsWord(words[matched]) ? matched + 1 : token.IsWord(words[0]) ? 1 : 0;
            if (matched == words.Length)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The comma-separated parts of the first parenthesis, and the tokens that follow it.</summary>
    public static (List<List<SqlToken>> Parts, List<SqlToken> After) SplitParenthesis(string sql)
    {
        List<List<SqlToken>> parts = [[]];
        List<SqlToken> after = [];
        var depth = 1;
        foreach (var token in Tokens(sql).SkipWhile(token => !token.IsSymbol('(')).Skip(1))
        {
            if (depth == 0)
            {
                after.Add(token);
                continue;
            }

            depth += token.IsSymbol('(') ? 1 : token.IsSymbol(')') ? -1 : 0;
            if (depth == 1 && token.IsSymbol(','))
            {
                parts.Add([]);
            }
            else if (depth > 0)
            {
                parts[^1].Add(token);
            }
        }

        return (parts, after);
    }

    private static bool IsWordPart(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '$' or > '\x7f';

    private static SqlToken Word(string sql, int start)
    {
        var end = start;
        while (end < sql.Length && IsWordPart(sql[end]))
        {
            end++;
        }

        return new SqlToken(SqlTokenKind.Word, sql[start..end], start, end);
    }

    private static SqlToken Quoted(string sql, int start, char closer, SqlTokenKind kind)
    {
        var close = sql.IndexOf(closer, start + 1);
        while (closer != ']' && close >= 0 && close + 1 < sql.Length && sql[close + 1] == closer)
        {
            close = sql.IndexOf(closer, close + 2);
        }

        var inside = sql[(start + 1)..(close < 0 ? sql.Length : close)];
        var value = inside.Replace(new string(closer, 2), new string(closer, 1));
        return new SqlToken(kind, value, start, close < 0 ? sql.Length : close + 1);
    }

    private static int SkipBlank(string sql, int at)
    {
        while (at < sql.Length)
        {
            if (char.IsWhiteSpace(sql[at]) || sql[at] == '\uFEFF')
            {
                at++;
            }
            else if (sql.AsSpan(at).StartsWith("--"))
            {
                at = After(sql, "\n", at);
            }
            else if (sql.AsSpan(at).StartsWith("/*"))
            {
                at = After(sql, "*/", at + 2);
            }
            else
            {
                break;
            }
        }

        return at;
    }

    private static int After(string sql, string closer, int from) =>
        sql.IndexOf(closer, from, StringComparison.Ordinal) is >= 0 and var found ? found + closer.Length : sql.Length;
}
