using LatticeSql.Output;

namespace LatticeSql.Writeback.Entries;

/// <summary>A file that an agent writes, with the entity whose folder has it.</summary>
/// <param name="Path">Its path under the output folder.</param>
/// <param name="Owner">The entity's unit, if there is one.</param>
internal sealed record AgentFile(string Path, Unit? Owner)
{
    /// <summary>
    /// With <see cref="Name"/>, what the ledger knows the file by. Neither changes when the folder is renamed.
    /// </summary>
    public string OwnerId => Owner is null ? "" : $"{Owner.Part} {Owner.Place.Id}";

    public string Name => Owner is null ? Path : Path[(Owner.Place.Folder.Length + 1)..];

    /// <summary>The same as one text, for a state store of the user's.</summary>
    public string Scope => Owner is null ? Path : $"{OwnerId}/{Name}";
}
