using System.Buffers.Binary;
using System.Text;

namespace LatticeSql.Output;

/// <summary>A file as Lattice last wrote or found it.</summary>
/// <param name="Name">Its path under its unit's folder.</param>
/// <param name="Hash">The SHA-256 of its content.</param>
/// <param name="Stamp">Its size and time.</param>
internal sealed record FileRecord(string Name, byte[] Hash, FileStamp Stamp)
{
    public bool Matches(byte[] hash, FileStamp stamp) => Stamp == stamp && Hash.AsSpan().SequenceEqual(hash);
}

/// <summary>Files that are rendered together: an entity's folder, or one file by itself.</summary>
internal sealed record Unit(string Part, Placement Place, List<FileRecord> Files)
{
    private const int HashSize = 32;
    private const int FixedSize = HashSize + sizeof(long) + sizeof(long) + sizeof(ushort);

    public FileRecord? Find(string name) => Files.Find(file => file.Name == name);

    public string PathOf(FileRecord file) => PortablePath.Join(Place.Folder, file.Name);

    /// <summary>For each file: hash, size, time, the length of its name, and the name.</summary>
    public static byte[] Pack(List<FileRecord> files)
    {
        var packed = new byte[files.Sum(file => FixedSize + Encoding.UTF8.GetByteCount(file.Name))];
        var rest = packed.AsSpan();
        foreach (var file in files)
        {
            var nameLength = Encoding.UTF8.GetBytes(file.Name, rest[FixedSize..]);
            file.Hash.CopyTo(rest);
            BinaryPrimitives.WriteInt64LittleEndian(rest[HashSize..], file.Stamp.Size);
            BinaryPrimitives.WriteInt64LittleEndian(rest[(HashSize + sizeof(long))..], file.Stamp.Ticks);
            BinaryPrimitives.WriteUInt16LittleEndian(rest[(FixedSize - sizeof(ushort))..], (ushort)nameLength);
            rest = rest[(FixedSize + nameLength)..];
        }

        return packed;
    }

    /// <summary>The files, or null if the bytes are not what <see cref="Pack"/> makes.</summary>
    /// <param name="packed">The bytes.</param>
    /// <param name="like">Files that probably have the same names, whose strings are then shared.</param>
    public static List<FileRecord>? Unpack(ReadOnlySpan<byte> packed, List<FileRecord>? like = null)
    {
        List<FileRecord> files = [];
        while (packed.Length >= FixedSize)
        {
            var end = FixedSize + BinaryPrimitives.ReadUInt16LittleEndian(packed[(FixedSize - sizeof(ushort))..]);
            if (end > packed.Length)
            {
                return null;
            }

            var spelling = packed[FixedSize..end];
            var isKnown = like is not null
                && files.Count < like.Count
                && Ascii.Equals(spelling, like[files.Count].Name);
            var name = isKnown ? like![files.Count].Name : Encoding.UTF8.GetString(spelling);
            if (!isKnown && !PortablePath.IsInside(name))
            {
                return null;
            }

            var stamp = new FileStamp(
                BinaryPrimitives.ReadInt64LittleEndian(packed[HashSize..]),
                BinaryPrimitives.ReadInt64LittleEndian(packed[(HashSize + sizeof(long))..]));
            files.Add(new FileRecord(name, packed[..HashSize].ToArray(), stamp));
            packed = packed[end..];
        }

        return packed.IsEmpty ? files : null;
    }
}

/// <summary>What the output needs to know of a context, beyond its units.</summary>
internal sealed record ContextOutline(
    string Part,
    string Table,
    string Root,
    string? IndexFile,
    IReadOnlyList<string> DeclaredFiles,
    IReadOnlyList<string> ProtectedFiles);
