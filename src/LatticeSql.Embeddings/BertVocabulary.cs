using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.Tokenizers;

namespace LatticeSql.Embeddings;

/// <summary>
/// Text to tokens as the model was trained on them. The library's <see cref="BertTokenizer"/> drops signs such as
/// <c>$</c> and <c>+</c>, so only its word pieces are used.
/// </summary>
internal sealed class BertVocabulary
{
    /// <summary>As many as the model was made for.</summary>
    private const int MostTokens = 256;

    /// <summary>Far more than fit, which keeps a huge text from being tokenized in vain.</summary>
    private const int MostCharacters = 16 * 1024;

    private const int StartToken = 101;
    private const int EndToken = 102;

    // Punctuation, every ASCII sign and each Chinese character are words by themselves.
    private const string Alone = @"\p{P}$+<=>^`|~\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff";

    private readonly WordPieceTokenizer _pieces;

    public BertVocabulary(Stream vocabulary)
    {
        var words = new RegexPreTokenizer(new Regex($@"[{Alone}]|[^\s{Alone}]+"), specialTokens: null);
        _pieces = WordPieceTokenizer.Create(vocabulary, new WordPieceOptions { PreTokenizer = words });
    }

    public List<int> Tokenize(string text) =>
        [StartToken, .. _pieces.EncodeToIds(Plain(text)).Take(MostTokens - 2), EndToken];

    /// <summary>In lower case, without accents and control characters.</summary>
    private static string Plain(string text)
    {
        // The round trip mends half a surrogate pair, at which normalizing would throw.
        var sound = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text[..Math.Min(text.Length, MostCharacters)]));
        var decomposed = sound.Replace('\uFFFE', ' ').ToLowerInvariant().Normalize(NormalizationForm.FormD);
        return string.Concat(decomposed.Where(c => char.IsWhiteSpace(c) || char.GetUnicodeCategory(c)
            is not (UnicodeCategory.NonSpacingMark or UnicodeCategory.Control or UnicodeCategory.Format)));
    }
}
