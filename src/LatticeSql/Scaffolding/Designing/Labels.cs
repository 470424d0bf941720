using LatticeSql.Rendering.Templates;
using LatticeSql.Scaffolding.Reading;

namespace LatticeSql.Scaffolding.Designing;

/// <summary>Chooses the columns by which a person would call a row.</summary>
internal static class Labels
{
    private static readonly string[] Names = ["name", "displayname", "fullname", "nombre", "nom", "nome", "naam"];
    private static readonly string[] FirstNames = ["firstname", "givenname", "forename", "fname", "first", "vorname"];
    private static readonly string[] LastNames = ["lastname", "familyname", "surname", "lname", "last", "nachname"];

    private static readonly string[] Titles =
    [
        "title", "titel", "titre", "titulo", "companyname", "subject", "headline", "label", "username", "login",
        "handle", "nickname", "slug", "filename", "email", "emailaddress",
    ];

    private static readonly string[] Codes = ["code", "sku", "number", "reference", "summary", "description"];

    /// <param name="table">The table.</param>
    /// <param name="mayShow">Whether a column is neither hidden nor another table's key.</param>
    /// <returns>One column, a first and a last name, or none.</returns>
    public static IReadOnlyList<SurveyedColumn> Of(SurveyedTable table, Func<SurveyedColumn, bool> mayShow)
    {
        // A name may repeat its table's, as in product_name.
        string[] prefixes = ["", table.Singular.Replace(" ", ""), Words.Last(table.Singular)];
        var fit = table.Columns.Where(column => mayShow(column) && column.IsFitForName && FitsPattern(column)).ToList();
        var varied = fit.FindAll(column => column.IsVaried);
        var person = (Named(fit, FirstNames), Named(fit, LastNames));
        if (person is ({ } first, { } last))
        {
            return [first, last];
        }

        var wordy = varied.FindAll(column => column.IsWordy && !table.Key.Contains(column));
        var label = Named(varied, Names) ?? Named(varied, Titles)
            ?? wordy.Find(column => Words.Last(column.Phrase) is "name" or "title")
            ?? wordy.Find(column => table.UniqueSets.Any(set => set is [var only] && only == column))
            ?? Named(wordy, Codes)
            ?? wordy.Find(column => column.Phrase == table.Singular || IsOnlyValue(column))
            ?? Named(fit, Names) ?? Named(fit, Titles);
        return label is null ? [] : [label];

        bool IsOnlyValue(SurveyedColumn column) => table.Key.Count > 0 && table.Columns.Except(table.Key).Count() == 1
            && Words.Last(column.Phrase) is not ("status" or "state" or "type" or "kind");

        SurveyedColumn? Named(List<SurveyedColumn> columns, string[] names) => names
            .SelectMany(name => prefixes.Select(prefix => prefix + name))
            .Select(name => columns.Find(column => column.Phrase.Replace(" ", "") == name))
            .FirstOrDefault(column => column is not null);
    }

    public static bool FitsPattern(SurveyedColumn column) =>
        Pattern.Parse(Hole(column)).Names is [var only] && only == column.Name;

    public static string Hole(SurveyedColumn column) => "{{" + column.Name + "}}";
}
