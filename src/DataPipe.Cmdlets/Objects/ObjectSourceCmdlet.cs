using System.Collections;
using DataPipe.Core.Formats;
using DataPipe.Core.Objects;
using DataPipe.Core.Objects.Api;
using DataPipe.Core.Objects.Typed;
using DataPipe.Core.Objects.Writing;

namespace DataPipe.Cmdlets.Objects;

/// <summary>The parameters and work of a cmdlet that turns objects into values for a format.</summary>
public abstract class ObjectSourceCmdlet : ObjectMappingCmdlet
{
    private Func<object?, Value> _toValue = null!;

    // Set when each object is mapped by itself and nothing more is done to it.
    private ValueMapper? _rows;

    private protected ObjectSourceCmdlet() { }

    [Parameter]
    public MappingConvention Convention { get; set; }

    [Parameter]
    public SwitchParameter SkipNull { get; set; }

    [Parameter]
    public SwitchParameter MaskSecrets { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    public string[]? SecretKey { get; set; }

    [Parameter]
    [AllowEmptyCollection]
    [SupportsWildcards]
    public string[]? ExcludeMember { get; set; }

    [Parameter]
    public SwitchParameter StringForm { get; set; }

    [Parameter]
    public SwitchParameter EnumsAsNumbers { get; set; }

    [Parameter]
    public SwitchParameter CollapseWrappers { get; set; }

    [Parameter]
    public SwitchParameter TypeHints { get; set; }

    [Parameter]
    public SwitchParameter Portable { get; set; }

    [Parameter]
    public Bridges Bridge { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string Language { get; set; } = "en";

    [Parameter]
    [ValidateRange(1, Limits.MaxDepth)]
    public int Depth { get; set; } = Limits.MaxDepth;

    [Parameter]
    public LimitAction OnDepth { get; set; }

    [Parameter]
    public LimitAction OnCycle { get; set; }

    [Parameter]
    public IDictionary? Link { get; set; }

    [Parameter]
    public IDictionary? Meta { get; set; }

    [Parameter]
    public object? Query { get; set; }

    [Parameter]
    [ValidateRange(0, long.MaxValue)]
    public long? Total { get; set; }

    [Parameter]
    public ApiStatus Status { get; set; }

    /// <summary>True when the objects make one document, so <see cref="ToValue"/> must get them at once: one object, or a list.</summary>
    private protected bool NeedsAllObjects { get; private set; }

    /// <summary>Checks the options against the format. Call it once, before the other members.</summary>
    /// <param name="statusCode">The HTTP status that an API document is for, where that is known.</param>
    private protected void BeginMapping(FormatDescriptor format, int? statusCode = null)
    {
        var host = new PowerShellObjects();
        var isApi = ApiFormats.Includes(format);
        var options = Options(isApi);
        if (!isApi)
            Refuse(
                "is for the formats jsonapi, hal and jsend",
                nameof(Mapping),
                nameof(Link),
                nameof(Meta),
                nameof(Query),
                nameof(Total),
                nameof(Status)
            );
        if (format.Name != "xml")
            Refuse("is for the format xml", nameof(TypeHints));
        if (!IsTyped)
            Refuse("needs -Typed", nameof(TypeMap), nameof(Portable));
        NeedsAllObjects = IsTyped || isApi || TypeHints;
        if (IsTyped)
        {
            Refuse(
                "cannot go with -Typed, which writes objects so that they come back as they were",
                nameof(Convention),
                nameof(StringForm),
                nameof(EnumsAsNumbers),
                nameof(CollapseWrappers),
                nameof(TypeHints),
                nameof(Bridge),
                nameof(DottedNames),
                nameof(DateFormat),
                nameof(OnDepth),
                nameof(OnCycle),
                "Flatten"
            );
            var style = TypedDocument.StyleFor(format.Name, GivenStyle);
            var types = TypeNames.Catalog(null, TypeMap);
            _toValue = item => TypedDocument.Write(item, style, format.Name == "xml", host, options, types);
        }
        else if (isApi)
        {
            var api = ApiOptions(format, host, options) with { StatusCode = statusCode };
            _toValue = item => ApiDocument.Write(item, api, host, options);
        }
        else
        {
            var mapper = new ValueMapper(host, options);
            (_rows, _toValue) = TypeHints
                ? (null, item => XmlTypeHints.Add(mapper.ToValue(item)))
                : (mapper, (Func<object?, Value>)mapper.ToValue);
        }
    }

    private protected Value ToValue(object? item) => _toValue(item);

    private protected void ToRow(object? item, Row row)
    {
        if (_rows is null)
            row.Set(ToValue(item));
        else
            _rows.ToRow(item, row);
    }

    // A parameter that was given wins over the convention, also when it turns a part of it off.
    private MappingOptions Options(bool isApi)
    {
        var defaults = Convention == MappingConvention.Api ? MappingOptions.Api : new MappingOptions();
        return WithCommonOptions(isApi ? defaults with { Naming = KeyNaming.Snake } : defaults) with
        {
            SkipNull = SkipNull,
            MaskSecrets = Given(nameof(MaskSecrets))
                ? MaskSecrets
                : defaults.MaskSecrets || isApi || SecretKey is not null,
            SecretKeys = SecretKey,
            ExcludeMembers = Given(nameof(ExcludeMember)) ? ExcludeMember ?? [] : defaults.ExcludeMembers,
            StringForm = Given(nameof(StringForm)) ? StringForm : defaults.StringForm,
            EnumsAsNumbers = EnumsAsNumbers,
            CollapseWrappers = CollapseWrappers,
            Bridges = Given(nameof(Bridge)) ? Bridge : defaults.Bridges,
            Language = Language,
            Portable = Portable,
            Depth = Given(nameof(Depth)) ? Depth : defaults.Depth,
            OnDepth = OnDepth,
            OnCycle = OnCycle,
        };
    }

    private ApiOptions ApiOptions(FormatDescriptor format, PowerShellObjects host, MappingOptions options) =>
        new(format.Name)
        {
            Mappings = Mapping,
            Links = Link is null ? ValueMap.Empty : new ValueMapper(host, new MappingOptions()).ToValue(Link).AsMap,
            Meta = Meta is null
                ? ValueMap.Empty
                : new ValueMapper(host, options with { Naming = KeyNaming.AsIs, Groups = [] }).ToValue(Meta).AsMap,
            Query = host.Unwrap(Query) switch
            {
                null => null,
                ApiQuery parsed => parsed,
                (string or Uri) and var text => ApiQueryParser.Parse(text.ToString()!),
                _ => throw new DataPipeException(
                    "InvalidOptions",
                    "-Query takes a query as text, a URL, or what ConvertFrom-DataPipeApiQuery returns."
                ),
            },
            Total = Total,
            Status = Status,
        };
}
