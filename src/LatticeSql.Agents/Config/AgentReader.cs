namespace LatticeSql.Agents.Config;

/// <summary>One item of <c>agents</c>.</summary>
internal static class AgentReader
{
    private static readonly string[] OfCommand = ["command", "args", "cwd", "inherit", "secrets", "skipPermissions"];

    public static AgentDefinition Read(string slug, Setting section)
    {
        section.Only(
        [
            "slug", "name", "role", "adapter", "model", "systemPrompt", "budgetMonthlyCents", "maxIterations",
            "timeoutSeconds", "entity", "allow", "delegatesTo", "sendsThrough", .. OfCommand,
        ]);
        var commanding = OfCommand.Select(key => section[key]).FirstOrDefault(setting => setting is not null);
        var agent = new AgentDefinition(slug)
        {
            Name = section["name"]?.Text(),
            Role = section["role"]?.Text(),
            Adapter = section["adapter"]?.Name(),
            Model = section["model"]?.Name(),
            SystemPrompt = section["systemPrompt"]?.Text(),
            BudgetMonthlyCents = section["budgetMonthlyCents"]?.Amount(),
            MaxIterations = section["maxIterations"]?.Number(1),
            Timeout = section["timeoutSeconds"]?.Seconds(),
            Entity = section["entity"]?.Name(),
            Allow = section["allow"]?.Policy(),
            DelegatesTo = section["delegatesTo"]?.Names(),
            SendsThrough = section["sendsThrough"]?.Names(),
            Command = commanding is null ? null : ReadCommand(section),
        };
        agent.Check();
        return commanding is not null && agent.AdapterName == AgentDefinition.Api
            ? throw commanding.Error("This is for an agent with 'adapter: cli'. Remove it, or change the adapter.")
            : agent;
    }

    private static AgentCommand ReadCommand(Setting section)
    {
        List<string> words =
        [
            .. section["command"]?.OneOrMore().Select(word => word.Text()) ?? [new AgentCommand().Program],
            .. section["args"]?.OneOrMore().Select(word => word.Text()) ?? [],
        ];
        if (words is [] or ["", ..])
        {
            throw section.Required("command").Error("Name a program.");
        }

        if (section["command"] is { IsList: false } line && words[0].Contains(' ') && !File.Exists(line.FullPath()))
        {
            throw line.Error("No shell splits this. Write a list, such as [python3, agent.py].");
        }

        return new AgentCommand(words[0])
        {
            Arguments = words[1..],
            Folder = section["cwd"]?.Name(),
            Inherit = section["inherit"]?.Names(),
            Secrets = section["secrets"]?.Names(),
            SkipPermissions = section["skipPermissions"]?.Flag() ?? false,
        };
    }
}
