using DataPipe.Core.Files;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps;

namespace DataPipe.Core.Compiler;

/// <summary>Compiles the lists of steps of one pipeline, which share one set of names and numbers, and follows their includes.</summary>
/// <param name="inherited">The steps of the pipeline that is being extended.</param>
internal sealed class ChainCompiler(Catalogs catalogs, IReadOnlyList<Step> inherited)
{
    public const int MaxSteps = 500;

    public const int MaxIncludes = 500;

    private static readonly OptionDescriptor[] IncludeKeys =
    [
        new("include", OptionType.Text, "A pipeline file whose steps stand here."),
    ];

    // What an included file may have beside its steps without anybody expecting it to count here.
    private static readonly string[] HarmlessKeys = ["steps", "name", "description", "tests", "$schema"];

    private readonly List<StepBuilder> _builders = [];
    private readonly List<string> _names = [Step.InputName, .. inherited.Select(step => step.Name)];

    public static OptionDescriptor IncludeKey => IncludeKeys[0];

    public List<PlanSource> Includes { get; } = [];

    /// <summary>The first of stem, stem_2, stem_3 and so on that is free, which it adds to those that are taken.</summary>
    public static string TakeFreeName(string stem, List<string> taken)
    {
        var name = stem;
        for (var number = 2; IsTaken(name, taken); number++)
            name = $"{stem}_{number}";
        taken.Add(name);
        return name;
    }

    /// <summary>Checks a list of steps. The result gives them, and is called when all lists are checked, since default names avoid all given ones.</summary>
    public Func<List<Step>> Add(Setting steps, string folder)
    {
        var start = _builders.Count;
        AddItems(steps, folder, [.. steps.File is { } file ? [Path.GetFullPath(file)] : Array.Empty<string>()]);
        var builders = _builders[start..];
        return () =>
            builders.ConvertAll(builder =>
                builder.Build(builder.Common.Name.Length > 0 ? builder.Common.Name : NewName(builder.Kind.Name))
            );
    }

    /// <summary>Takes a name that a step, an input or an output was given.</summary>
    public void Claim(string name, Setting place)
    {
        if (IsTaken(name, _names))
            place.Error($"The name '{name}' is taken. Each source of values needs a name of its own.", "DuplicateStep");
        _names.Add(name);
    }

    /// <summary>Takes a name for a step or an input that was given none.</summary>
    public string NewName(string stem) => TakeFreeName(stem, _names);

    private static bool IsTaken(string name, List<string> taken) => taken.Exists(other => FieldNames.Same(other, name));

    private void AddItems(Setting steps, string folder, List<string> including)
    {
        var items = steps.Items();
        if (inherited.Count + _builders.Count + items.Count > MaxSteps)
        {
            steps.Error($"The pipeline has more than {MaxSteps} steps, which is the limit.", "LimitExceeded");
            return;
        }

        foreach (var item in items)
        {
            if (item.IsMap && item.Value.AsMap.Shape.Find("include") >= 0)
            {
                Include(item, folder, including);
            }
            else if (StepBuilder.Compile(item, inherited.Count + _builders.Count, folder, catalogs) is { } builder)
            {
                _builders.Add(builder);
                if (builder.Common.Name.Length > 0)
                    Claim(builder.Common.Name, item["name"]);
            }
        }
    }

    private void Include(Setting item, string folder, List<string> including)
    {
        item.CheckKeys(IncludeKeys, "an include");
        var place = item["include"];
        if (place.Text() is not { Length: > 0 } name || name.Contains('\0'))
        {
            place.Error("'include' needs the path of a pipeline file.", "MissingKey");
            return;
        }

        var path = PlanSource.FullPath(name, folder);
        if (including.Exists(other => RealPath.Same(other, path)))
            place.Error(
                $"The files include each other in a cycle: {string.Join(" -> ", including.Append(path).Select(Path.GetFileName))}.",
                "IncludeCycle"
            );
        else if (Includes.Count == MaxIncludes)
            place.Error($"The pipeline has more than {MaxIncludes} includes, which is the limit.", "LimitExceeded");
        else if (Read(path, place) is { } source)
            AddItems(source.Settings["steps"], source.Folder, [.. including, path]);
    }

    private PlanSource? Read(string path, Setting place)
    {
        PlanSource source;
        try
        {
            source = catalogs.ReadInclude?.Invoke(path) ?? PipelineFile.Read(path, mayBeList: true);
        }
        catch (DataPipeException error)
        {
            if (error.Line > 0)
                place.Findings.Add(Finding.Of(error));
            else
                place.Error($"The included file {path} cannot be used. {error.Reason}", error.ErrorId);
            return null;
        }

        var settings = source.Settings.ReportingTo(place.Findings);
        if (!settings["steps"].Exists)
            settings.Error("An included file needs 'steps'.", "MissingKey");
        foreach (var entry in settings.Entries().Where(entry => !PlanCompiler.IsAnchorKey(entry.Key)))
        {
            if (!HarmlessKeys.Contains(entry.Key, StringComparer.OrdinalIgnoreCase))
                entry.Warning(
                    $"Only the steps of an included file are used, so its '{entry.Key}' has no effect in the pipeline that includes it.",
                    "IgnoredKey"
                );
        }

        Includes.Add(source with { Settings = settings });
        return Includes[^1];
    }
}
