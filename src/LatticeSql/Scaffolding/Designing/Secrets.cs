using LatticeSql.Scaffolding.Reading;

namespace LatticeSql.Scaffolding.Designing;

/// <summary>Tells from their names which columns hold passwords, tokens and the like.</summary>
internal static class Secrets
{
    private static readonly string[] SecretWords =
        ["pwd", "pw", "credential", "credentials", "secrets", "otp", "totp", "jwt", "cvv", "cvc", "mnemonic"];

    // These count inside a word too, for names such as userpassword and accesstoken.
    private static readonly string[] SecretParts = ["password", "passwd", "passphrase", "passcode", "passwort"];

    private static readonly string[] SecretEndings =
        ["token", "secret", "apikey", "privatekey", "secretkey", "accesskey", "passhash", "pwhash", "pwdhash"];

    private static readonly string[] SecretPhrases =
    [
        "api key", "access key", "private key", "encryption key", "signing key", "auth key", "session key",
        "master key", "license key", "app key", "ssh key", "key hash", "key digest", "recovery code", "backup code",
        "reset code", "verification code", "auth code", "security answer", "security stamp", "pin hash", "pass hash",
        "user pass", "smtp pass", "db pass", "hashed pass", "hashed key", "access token", "refresh token",
        "auth token", "api token", "oauth token", "connection string",
    ];

    // A name that starts or ends so says something about a secret, and is none itself.
    private static readonly string[] HarmlessStarts = ["is", "has", "max", "min", "num", "total", "must", "require"];

    private static readonly string[] HarmlessEnds =
    [
        "id", "count", "type", "at", "on", "date", "time", "expiry", "expires", "expiration", "name", "length",
        "limit", "used", "usage", "enabled", "required", "changed", "updated", "policy", "cost", "budget", "ttl",
        "attempts", "version", "algorithm", "status", "scope", "estimate", "total", "price", "symbol", "index",
    ];

    private static readonly string[] VagueNames = ["key", "value", "hash", "digest", "code"];
    private static readonly string[] AccountTables = ["user", "account", "login"];

    public static HashSet<SurveyedColumn> In(Survey survey)
    {
        HashSet<SurveyedColumn> hidden =
            [.. survey.Tables.SelectMany(table => table.Columns.Where(column => IsSecret(table, column)))];

        // Both ends of a link hold the same values. A parent's row number is no secret, whatever points at it.
        var pairs = survey.Links.SelectMany(link => link.Columns.Zip(link.References)).ToList();
        for (var known = -1; known != hidden.Count;)
        {
            known = hidden.Count;
            foreach (var (child, parent) in pairs)
            {
                if (hidden.Contains(parent) || (hidden.Contains(child) && !parent.IsNumber))
                {
                    hidden.UnionWith([child, parent]);
                }
            }
        }

        return hidden;
    }

    private static bool IsSecret(SurveyedTable table, SurveyedColumn column) =>
        (IsSecret(column.Phrase) && !CountsTokens(column))
        || (VagueNames.Contains(column.Phrase) && IsSecret($"{table.Singular} {column.Phrase}"))
        || (column.Phrase == "tokens" && !column.IsNumber)
        || (column.Phrase == "hash"
            && (AccountTables.Contains(Words.Last(table.Singular)) || table.Find("salt") is not null));

    // As in token_in and cost_per_token.
    private static bool CountsTokens(SurveyedColumn column) =>
        column.IsNumber && column.Phrase.Split(' ') is ["token", _, ..] or [.., "per", "token"];

    private static bool IsSecret(string phrase)
    {
        var words = Array.ConvertAll(phrase.Split(' '), word => word.TrimEnd("0123456789".ToCharArray()));
        if (HarmlessStarts.Contains(words[0]) || HarmlessEnds.Contains(words[^1]))
        {
            return false;
        }

        var spaced = $" {Words.Singular(string.Join(' ', words))} ";
        return words is ["pass" or "pin"] or [.., "salt"] or ["salt", "hex" or "value"]
            || Array.Exists(words, IsSecretWord)
            || Array.Exists(SecretPhrases, secret => spaced.Contains($" {secret} ", StringComparison.Ordinal));
    }

    private static bool IsSecretWord(string word) =>
        SecretWords.Contains(word)
        || Array.Exists(SecretParts, part => word.Contains(part, StringComparison.Ordinal))
        || Array.Exists(SecretEndings, ending => word.EndsWith(ending, StringComparison.Ordinal));
}
