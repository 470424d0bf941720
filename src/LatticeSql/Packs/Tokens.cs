using Microsoft.ML.Tokenizers;

namespace LatticeSql.Packs;

/// <summary>The o200k vocabulary, which is slow to load and so waits until a pack needs it.</summary>
internal static class Tokens
{
    private static readonly Lazy<Tokenizer> O200k = new(() => TiktokenTokenizer.CreateForEncoding("o200k_base"));

    public static int Count(string text)
    {
        // A model's API takes <|endoftext|> in users' text for several tokens, and not for the special one.
        var rest = text.AsSpan();
        var count = 0;
        while (rest.IndexOf("<|endof") is >= 0 and var at)
        {
            count += O200k.Value.CountTokens(rest[..(at + "<|".Length)]);
            rest = rest[(at + "<|".Length)..];
        }

        return count + O200k.Value.CountTokens(rest);
    }
}
