using System.Text.Json.Nodes;
using LatticeSql.CodeGraph.Answers;

namespace LatticeSql;

/// <summary>An answer of the code graph, which programs read as it is, and people and models as text.</summary>
public abstract class CodeAnswer
{
    private protected CodeAnswer()
    {
    }

    /// <summary>As the tool prints it.</summary>
    /// <param name="limit">The most lines in each list.</param>
    /// <param name="remedy">What a list that is cut says after the count of the rest.</param>
    public string ToText(int limit = int.MaxValue, string remedy = "")
    {
        var text = new AnswerText(limit, remedy);
        Write(text);
        return text.ToString();
    }

    /// <summary>All of it.</summary>
    public abstract JsonNode ToJson();

    /// <inheritdoc/>
    public override string ToString() => ToText();

    internal abstract void Write(AnswerText text);

    private protected static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) =>
        [.. items.Select(convert)];

    private protected static JsonArray Array(IEnumerable<string> words) => Array(words, word => word);
}
