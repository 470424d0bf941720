using System.Text;

namespace LatticeSql.Cli.Terminal;

/// <summary>Results go to standard output, buffered; warnings and errors go to standard error at once.</summary>
internal static class Out
{
    private const int BufferSize = 16 * 1024;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);
    private static readonly StreamWriter Results = new(Console.OpenStandardOutput(), Utf8, BufferSize);
    private static readonly StreamWriter Messages = new(Console.OpenStandardError(), Utf8) { AutoFlush = true };

    public static Stream Stream => Results.BaseStream;

    /// <summary>Writes a line for people, in which no stored value can give orders to the terminal.</summary>
    public static void Line(string text = "") => Results.WriteLine(Printable(text));

    /// <summary>Writes text for programs, as it is.</summary>
    public static void Write(string text) => Results.Write(text);

    /// <summary>Writes text that a program must get exactly, and a terminal must take no orders from.</summary>
    public static void Document(string text) => Results.Write(Console.IsOutputRedirected ? text : Printable(text));

    public static void Message(string text)
    {
        Flush();
        Messages.WriteLine(Printable(text));
    }

    /// <summary>Replaces the last line of a terminal.</summary>
    public static void Status(string text) => Messages.Write($"\r{Printable(text)}\e[K");

    public static void Warning(string text) => Message($"Warning: {text}");

    public static void Error(string text) => Message($"Error: {text}");

    public static void Error(Exception error) => Error(Describe(error));

    public static string Describe(Exception error) => error switch
    {
        LatticeException => error.Message,
        IOException or UnauthorizedAccessException => $"{error.Message} Check the path and its permissions.",
        _ => $"{error.Message} ({error.GetType().Name}; this may be a fault in Lattice.)",
    };

    public static void Flush() => Results.Flush();

    private static string Printable(string text) =>
        text.AsSpan().ContainsAnyInRange('\0', '\x1f') || text.AsSpan().ContainsAnyInRange('\x7f', '\x9f')
            ? string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '\uFFFD' : c))
            : text;
}
