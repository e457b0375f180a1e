using DataPipe.Core.Settings;

namespace DataPipe.Core.Plans;

/// <summary>Follows the columns through steps without reading a record, and finds the fields that are named but cannot be there.</summary>
internal sealed class ColumnSet
{
    /// <summary>The code of a finding about a name that is close to a real one, or that holds a list or a wildcard.</summary>
    public const string Misspelt = "MisspeltColumn";

    private readonly FieldSettings _fields;
    private readonly string _inputName;

    // The columns as they came in, for $input:. Null while that is this set itself.
    private ColumnSet? _original;
    private List<(string Name, Step By)> _dropped = [];
    private List<string> _names;
    private Step? _selectedBy;

    // True while there may be columns that are not in the list.
    private bool _isOpen;

    /// <param name="input">The input's columns; null when they are not known.</param>
    /// <param name="inputName">What a message calls the input.</param>
    public ColumnSet(FieldSettings fields, IEnumerable<string>? input, string inputName = "The input")
    {
        _fields = fields;
        _inputName = inputName;
        _names = [.. input ?? []];
        _isOpen = input is null;
    }

    public List<Finding> Findings { get; private set; } = [];

    /// <summary>The columns of the steps' tables, as far as those are loaded.</summary>
    public IReadOnlyDictionary<Step, IReadOnlyList<string>> TableColumns { get; init; } =
        new Dictionary<Step, IReadOnlyList<string>>();

    /// <summary>The columns after the last step, as far as they are known.</summary>
    public Shape Shape => new([.. _names.Distinct()]);

    public IReadOnlyList<string> Names => _names;

    /// <summary>True when there may be more columns than <see cref="Names"/>.</summary>
    public bool IsOpen => _isOpen;

    public static string NameTaken(string name) =>
        $"There already is a field '{name}', whose value would be lost. Remove it first.";

    public static string OptionalAdvice(string name) =>
        $"If it may be absent, say so with fields: {{ {name}: {{ optional: true }} }}.";

    /// <summary>The columns that any of several inputs has after its own steps.</summary>
    public static ColumnSet Union(FieldSettings fields, IReadOnlyList<ColumnSet> inputs)
    {
        const string Name = "Every input";
        ColumnSet Of(IEnumerable<ColumnSet> sets) =>
            new(fields, sets.SelectMany(set => set._names).Distinct(), Name)
            {
                _isOpen = sets.Any(set => set._isOpen),
                TableColumns = inputs[0].TableColumns,
            };

        var union = Of(inputs);
        union._original = Of(inputs.Select(input => input._original ?? input));
        union.Findings.AddRange(inputs.SelectMany(input => input.Findings));
        return union;
    }

    /// <summary>Checks what each step reads, and applies what it does to the columns.</summary>
    public ColumnSet Follow(StepChain chain)
    {
        _original ??= Branch();
        foreach (var step in chain.Steps)
        {
            Check(step.Reads);
            foreach (var name in step.Provides)
                Add(name);
            step.Reshape?.Invoke(this, step);
        }

        return this;
    }

    /// <summary>A copy that goes its own way from here, as an output does, and reports to the same findings.</summary>
    public ColumnSet Branch() =>
        new(_fields, _names, _inputName)
        {
            _original = _original,
            _dropped = [.. _dropped],
            _selectedBy = _selectedBy,
            _isOpen = _isOpen,
            Findings = Findings,
            TableColumns = TableColumns,
        };

    public void Check(IEnumerable<FieldUse> uses)
    {
        foreach (var use in uses.Where(use => use.Name != FieldNames.All && !_fields.IsOptional(use.Name)))
        {
            if ((use.OfInput ? _original ?? this : this).Missing(use) is { } finding)
                Findings.Add(finding);
        }
    }

    public bool Has(string name) =>
        _names.Exists(column =>
            FieldNames.Within(name, column) || (_selectedBy is not null && FieldNames.Within(column, name))
        );

    /// <param name="isColumn">True if a dot in the name is a letter, and no path.</param>
    public void Add(string name, bool isColumn = false)
    {
        _dropped.RemoveAll(dropped => FieldNames.Overlap(dropped.Name, name));
        if (isColumn ? IndexOf(name) < 0 : !Has(name))
            _names.Add(isColumn ? name : new FieldPath(name).RootName);
    }

    /// <summary>From here on any column may exist.</summary>
    public void Open()
    {
        _isOpen = true;
        _dropped.Clear();
    }

    public void Select(IReadOnlyList<string> names, Step step)
    {
        _names = [.. names.Select(name => _isOpen || IndexOf(name) >= 0 ? name : new FieldPath(name).RootName)];
        _selectedBy = step;
        _isOpen = false;
    }

    /// <summary>For a step that makes new records with these columns, which <c>$input:</c> reads from then on.</summary>
    /// <param name="isOpen">True when they get further columns that are not known.</param>
    public void Fold(IReadOnlyList<string> names, Step step, bool isOpen = false)
    {
        // The records that the step skips keep their columns.
        isOpen |= step.When is not null && _isOpen;
        Select(step.When is null ? names : [.. names.Union(_names)], step);
        if (isOpen)
            Open();
        _original = null;
        _original = Branch();
    }

    public void Remove(IEnumerable<string> names, Step step)
    {
        foreach (var name in names)
        {
            if (IndexOf(name) is >= 0 and var index)
                _names.RemoveAt(index);
            _dropped.Add((name, step));
        }
    }

    public void Rename(List<(string From, string To)> names, Step step)
    {
        var places = names.ConvertAll(name => IndexOf(name.From));
        _dropped.AddRange(names.Select(name => (name.From, step)));
        foreach (
            var (from, to) in names.Where(name => IndexOf(name.To) is >= 0 and var taken && !places.Contains(taken))
        )
            Findings.Add(step.Setting[step.Kind][from].Finding(FindingSeverity.Error, "NameClash", NameTaken(to)));
        foreach (var (place, (_, to)) in places.Zip(names))
        {
            if (place >= 0)
                _names[place] = new FieldPath(to).RootName;
            Add(to);
        }
    }

    private int IndexOf(string name) =>
        _names.IndexOf(name) is >= 0 and var exact ? exact : _names.FindIndex(column => FieldNames.Same(column, name));

    private Finding? Missing(FieldUse use)
    {
        var dropper = _dropped.FindLast(dropped => FieldNames.Within(use.Name, dropped.Name)).By;
        if (Has(use.Name) || (dropper is null && _isOpen))
            return null;

        // A field that may be absent is worth a word only where it looks like a slip.
        var isSlip = Spelling.Nearest(use.Name, _names) is not null || use.Name.AsSpan().ContainsAny(',', '*');
        if (use.MayBeAbsent && !isSlip)
            return null;

        var suggestion = Spelling.Suggest(use.Name, _names);
        var message = (dropper ?? _selectedBy) is { } step
            ? $"There is no field '{use.Name}' after step '{step.Name}'.{suggestion}"
            : $"{_inputName} has no column '{use.Name}'.{suggestion} {OptionalAdvice(use.Name)}";
        var severity = use.MayBeAbsent ? FindingSeverity.Warning : FindingSeverity.Error;
        return use.Place.Finding(severity, isSlip ? Misspelt : "UnknownColumn", message);
    }
}
