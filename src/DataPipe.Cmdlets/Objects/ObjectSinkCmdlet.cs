using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Formats;
using DataPipe.Core.Objects;
using DataPipe.Core.Objects.Api;
using DataPipe.Core.Objects.Reading;
using DataPipe.Core.Objects.Typed;
using DataPipe.Core.Objects.Types;

namespace DataPipe.Cmdlets.Objects;

/// <summary>The parameters and work of a cmdlet that turns what a format has read into objects.</summary>
public abstract class ObjectSinkCmdlet : ObjectMappingCmdlet
{
    private protected ObjectSinkCmdlet() { }

    [Parameter]
    public SwitchParameter AsHashtable { get; set; }

    [Parameter]
    public SwitchParameter NoEnumerate { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public object? As { get; set; }

    [Parameter]
    public UnknownMemberAction UnknownMember { get; set; }

    [Parameter]
    public SwitchParameter StrictTypes { get; set; }

    [Parameter]
    public object[]? AllowType { get; set; }

    [Parameter]
    public SwitchParameter AllowScript { get; set; }

    [Parameter]
    public SwitchParameter Envelope { get; set; }

    /// <summary>Reads an input to its end and emits its objects. A row with a problem is a non-terminating error.</summary>
    private protected void EmitObjects(InputFile input)
    {
        var isApi = ApiFormats.Includes(input.Format);
        Check(input.Format, isApi);
        var type = As is null ? null : TypeNames.Demand(As);
        var writer = new ObjectWriter(AsHashtable);
        var host = new PowerShellObjects(writer);
        var options = WithCommonOptions(
            new MappingOptions
            {
                UnknownMember = UnknownMember,
                StrictTypes = StrictTypes,
                AllowScript = AllowScript,
            }
        );
        if (IsTyped)
        {
            var types = TypeNames.Catalog(AllowType, TypeMap).AllowDeclared(type ?? typeof(object));
            EmitWhole(input, type, document =>
                TypedDocument.Read(
                    document,
                    GivenStyle,
                    input.Format.Name == "xml",
                    type ?? typeof(object),
                    host,
                    options,
                    types
                )
            );
        }
        else if (isApi && !Given("Records"))
        {
            var objects = new DocumentObjects(input.Format.Name, Mapping, type, host, options);
            EmitWhole(
                input,
                type,
                document => Envelope ? objects.Envelope(document.AsMap) : objects.Data(document.AsMap),
                skipsNull: true
            );
        }
        else if (type is null && Naming == KeyNaming.AsIs && !DottedNames)
        {
            EmitRows(input, writer.ToObject);
        }
        else
        {
            // A class finds its keys in any naming.
            var keys =
                type is not null && !DottedNames
                    ? null
                    : new KeyRewriter(type is null ? Naming : KeyNaming.AsIs, DottedNames);
            var binder = new ObjectBinder(host, options);
            var isList = type is not null && TypeModel.Of(type).Kind == TypeKind.List;
            if (isList || (type is not null && input.Format.Name == "xml" && !Given("Records")))
                EmitWhole(input, type, document =>
                    Bind(document, isList || !ObjectBinder.IsXmlList(document, type!) ? type! : type!.MakeArrayType())
                );
            else
                EmitRows(input, row => Bind(row.Detach(), type ?? typeof(object)));

            object? Bind(Value value, Type wanted) => binder.Bind(keys?.Apply(value) ?? value, wanted);
        }
    }

    private void Check(FormatDescriptor format, bool isApi)
    {
        if (IsTyped)
        {
            TypedDocument.StyleFor(format.Name, GivenStyle);
            Refuse(
                "cannot go with -Typed",
                nameof(AsHashtable),
                nameof(DottedNames),
                nameof(DateFormat),
                nameof(StrictTypes)
            );
        }
        else
        {
            Refuse("needs -Typed", nameof(AllowType), nameof(TypeMap));
            if (As is null)
                Refuse(
                    "needs -As or -Typed",
                    nameof(Group),
                    nameof(UnknownMember),
                    nameof(StrictTypes),
                    nameof(NonPublic),
                    nameof(DateFormat)
                );
        }

        if (!isApi)
            Refuse("is for the formats jsonapi, hal and jsend", nameof(Mapping), nameof(Envelope));
        else if (format.Name == ApiFormats.JsonApi && !Given("Records"))
            Refuse(
                "cannot go with jsonapi, whose resources are linked objects; read the document as json",
                nameof(AsHashtable)
            );
    }

    private void EmitRows(InputFile input, Func<Row, object?> toObject)
    {
        List<object?> gathered = [];
        foreach (var row in input.ReadRows())
        {
            FlushWarnings();
            object? item = null;
            var problem = row.Problem;
            try
            {
                item = problem is null ? toObject(row) : null;
            }
            catch (DataPipeException error)
            {
                error.File = input.Info.Path;
                error.Line = input.Layout == ItemLayout.Single ? 0 : row.Line;
                problem = error;
            }

            if (problem is not null)
            {
                PerSession<Formats.ImportedFiles>().Failed(input.Info.Path);
                WriteError(ToErrorRecord(problem));
            }
            else if (NoEnumerate)
                gathered.Add(item);
            else
                WriteObject(item);
        }

        if (NoEnumerate)
            WriteObject(input.Layout == ItemLayout.Single && gathered.Count == 1 ? gathered[0] : gathered.ToArray());
    }

    private void EmitWhole(InputFile input, Type? type, Func<Value, object?> toObject, bool skipsNull = false)
    {
        List<Value> items = [.. input.ReadAll()];
        object? whole;
        try
        {
            whole = toObject(input.Layout == ItemLayout.Single && items.Count == 1 ? items[0] : Value.List(items));
        }
        catch (DataPipeException error)
        {
            error.File ??= input.Info.Path;
            throw;
        }

        // A list is sent item by item, unless it is what -As asked for or has a type of its own to lose.
        FlushWarnings();
        var enumerates =
            !NoEnumerate
            && whole is Array
            && (
                whole.GetType() == typeof(object[])
                    ? type != typeof(object[])
                    : whole.GetType().GetElementType() == type
            );
        if (whole is not null || !skipsNull)
            WriteObject(whole, enumerates);
    }
}
