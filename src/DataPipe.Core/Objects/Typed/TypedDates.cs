using System.Globalization;

namespace DataPipe.Core.Objects.Typed;

/// <summary>Dates, zones and intervals in the form that PHP gives them.</summary>
internal static class TypedDates
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static GraphNode Write(object date)
    {
        var (clock, offset) = date switch
        {
            DateTimeOffset time => (time.DateTime, time.Offset),
            DateTime { Kind: DateTimeKind.Local } time => (time, TimeZoneInfo.Local.GetUtcOffset(time)),
            _ => ((DateTime)date, default(TimeSpan?)),
        };
        var node = new GraphNode(NodeKind.Object, date is DateTime ? "DateTime" : "DateTimeImmutable")
            .With(
                "date",
                GraphNode.Of(
                    clock.ToString(
                        clock.Ticks % 10 == 0 ? "yyyy-MM-dd HH:mm:ss.ffffff" : "yyyy-MM-dd HH:mm:ss.fffffff",
                        Invariant
                    )
                )
            )
            .With("timezone_type", GraphNode.Of(offset is null ? 3 : 1))
            .With(
                "timezone",
                GraphNode.Of(
                    offset is { } known
                        ? (known < TimeSpan.Zero ? "-" : "+") + known.ToString(@"hh\:mm", Invariant)
                        : "UTC"
                )
            );
        return date is DateTime { Kind: not DateTimeKind.Utc } other
            ? node.With("kind", GraphNode.Of(other.Kind.ToString()))
            : node;
    }

    /// <summary>The object for a node of one of PHP's date classes; null for any other node.</summary>
    public static object? Read(GraphNode node, Type declared, ObjectPath path)
    {
        try
        {
            return node.Type switch
            {
                "DateTime" or "DateTimeImmutable" => ReadDate(node, declared),
                "DateTimeZone" => Zone(Text(node, "timezone")),
                "DateInterval" => ReadInterval(node),
                _ => null,
            };
        }
        catch (Exception error)
            when (error
                    is FormatException
                        or ArgumentException
                        or OverflowException
                        or TimeZoneNotFoundException
                        or InvalidTimeZoneException
                        or IOException
            )
        {
            throw TypedDocument.Invalid(path, $"The {node.Type} cannot be read. {error.Message}");
        }
    }

    private static string Text(GraphNode node, string key) =>
        node[key]?.Value is { IsText: true } text ? text.AsString : throw new FormatException($"It has no '{key}'.");

    private static object ReadDate(GraphNode node, Type declared)
    {
        var clock = DateTime.ParseExact(Text(node, "date"), "yyyy-MM-dd HH:mm:ss.FFFFFFF", Invariant);
        var zone = Text(node, "timezone");
        var kind = node["kind"]?.Value.ToText();
        if (kind == nameof(DateTimeKind.Unspecified) && declared != typeof(DateTimeOffset))
            return clock;
        var offset = Zone(zone).GetUtcOffset(clock);
        if (kind == nameof(DateTimeKind.Local) && declared != typeof(DateTimeOffset))
            return TimeZoneInfo.Local.GetUtcOffset(clock) == offset
                ? DateTime.SpecifyKind(clock, DateTimeKind.Local)
                : new DateTimeOffset(clock, offset).LocalDateTime;
        var instant = new DateTimeOffset(clock, offset);
        return
            declared == typeof(DateTime)
            || (declared != typeof(DateTimeOffset) && node.Type == "DateTime" && zone == "UTC")
            ? instant.UtcDateTime
            : (object)instant;
    }

    private static TimeZoneInfo Zone(string name)
    {
        TimeSpan? offset = name is ['+' or '-', ..]
            ? TimeSpan.ParseExact(name[1..], @"hh\:mm", Invariant) * (name[0] == '-' ? -1 : 1)
            : TimeSpan.FromHours(1)
                * name switch
                {
                    "Z" or "GMT" or "WET" => 0,
                    "CET" or "BST" or "WEST" => 1,
                    "CEST" or "EET" => 2,
                    "EEST" or "MSK" => 3,
                    "JST" => 9,
                    "EDT" => -4,
                    "EST" or "CDT" => -5,
                    "CST" or "MDT" => -6,
                    "MST" or "PDT" => -7,
                    "PST" => -8,
                    _ => default(double?),
                };
        return offset is { } known ? TimeZoneInfo.CreateCustomTimeZone(name, known, name, name)
            : name == "UTC" ? TimeZoneInfo.Utc
            : TimeZoneInfo.FindSystemTimeZoneById(name);
    }

    private static TimeSpan ReadInterval(GraphNode node)
    {
        double Part(string key) => node[key]?.Value is { Kind: ValueKind.Number } number ? number.ToDouble() : 0;
        var spelled = node["construct"]?.Value.ToText();
        var inMonths = spelled is null
            ? Part("y") != 0 || Part("m") != 0
            : spelled.Split('T')[0] is var days
                && days[..(days.LastIndexOfAny(['Y', 'M']) + 1)].AsSpan().ContainsAnyInRange('1', '9');
        if (inMonths)
            throw new FormatException("It counts months or years, which have no fixed length.");
        var length = spelled is null
            ? TimeSpan.FromSeconds((((Part("d") * 24) + Part("h")) * 3600) + (Part("i") * 60) + Part("s") + Part("f"))
            : System.Xml.XmlConvert.ToTimeSpan(spelled);
        return Part("invert") == 0 ? length : -length;
    }
}
