using System.Globalization;
using System.Reflection;
using DataPipe.Core.Hosting;
using DataPipe.Core.Objects.Types;
using DataPipe.Core.Rules.Reading;
using DataPipe.Core.Secrets;

namespace DataPipe.Cmdlets.Rules;

/// <summary>A property or field of a class, to be read and, on a copy of the object, written.</summary>
internal sealed class ClassMember
{
    private const BindingFlags Own =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly PropertyInfo? _property;
    private readonly FieldInfo? _field;

    private ClassMember(MemberInfo member)
    {
        _property = member as PropertyInfo;
        _field = member as FieldInfo ?? member.DeclaringType!.GetField($"<{member.Name}>k__BackingField", Own);
        Name = member.Name;
        Attributes = [.. member.GetCustomAttributes<ProcessAttribute>()];
    }

    public string Name { get; }

    public ProcessAttribute[] Attributes { get; }

    /// <summary>False for a computed property, which may make a new object each time it is read.</summary>
    public bool IsStored => _field is not null || _property!.CanWrite;

    private Type Type => _property?.PropertyType ?? _field!.FieldType;

    /// <summary>The public members and those with rules, as declared, a base class's first.</summary>
    public static List<ClassMember> Of(Type type)
    {
        var members = type.BaseType is { } parent && !TypeModel.InFramework(parent) ? Of(parent) : [];
        var properties = type.GetProperties(Own)
            .Where(property => property.CanRead && property.GetIndexParameters().Length == 0);
        foreach (var info in properties.Concat<MemberInfo>(type.GetFields(Own)).OrderBy(member => member.MetadataToken))
        {
            if (
                info is FieldInfo { IsPublic: true } or PropertyInfo { GetMethod.IsPublic: true }
                || info.IsDefined(typeof(ProcessAttribute))
            )
            {
                members.RemoveAll(hidden => hidden.Name == info.Name);
                members.Add(new ClassMember(info));
            }
        }

        return members;
    }

    public object? Get(object owner)
    {
        try
        {
            return _property is not null ? _property.GetValue(owner) : _field!.GetValue(owner);
        }
        catch (TargetInvocationException error)
        {
            throw new DataPipeException(
                "CannotRead",
                $"The property cannot be read. {error.InnerException?.Message}",
                error.InnerException
            )
            {
                Field = Name,
            };
        }
    }

    /// <summary>Writes the item, or returns why the member cannot hold it.</summary>
    public string? Set(object owner, object? item)
    {
        try
        {
            if (_property is { CanWrite: true })
                _property.SetValue(owner, item);
            else
                _field?.SetValue(owner, item);
            return IsStored ? null : "The property is computed, so the rules' result cannot be written to it.";
        }
        catch (Exception error) when (error is TargetInvocationException or ArgumentException)
        {
            return $"The property refused the rules' result. {(SecretNames.Matches(Name) ? "" : (error.InnerException ?? error).Message)}".TrimEnd();
        }
    }

    /// <summary>Writes a value in the member's own type. PowerShell would round 1.5, make 0 of null and true of 'no'; here those are refused.</summary>
    public string? Set(object owner, in Value value, IHost host)
    {
        var type = Nullable.GetUnderlyingType(Type) ?? Type;
        var refusal = $"The rules give {value.KindName}, which a property of type {type.Name} cannot hold exactly.";
        if (value.IsNull)
            return Type.IsValueType && type == Type ? refusal : Set(owner, null);
        if (type == typeof(string))
            return value.IsContainer ? refusal : Set(owner, value.ToText());
        if (type == typeof(DateTime) || type == typeof(DateTimeOffset) || type == typeof(DateOnly))
            return value.Kind != ValueKind.DateTime ? refusal : Set(owner, ToDate(value, type));
        var lossy =
            type == typeof(bool)
                ? value.Kind != ValueKind.Boolean
                : !type.IsEnum
                    && Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.UInt64
                    && !(Numbers.TryRead(value, out var number) && Decimals.Places(number) == 0);
        return
            !lossy
            && LanguagePrimitives.TryConvertTo(host.ToObject(value), type, CultureInfo.InvariantCulture, out var item)
            ? Set(owner, item)
            : refusal;
    }

    private static object ToDate(in Value date, Type type) =>
        type == typeof(DateTimeOffset) ? date.AsInstant
        : type == typeof(DateOnly) ? DateOnly.FromDateTime(date.AsClock)
        : (object)(date.DateForm is DateForm.Utc or DateForm.Offset ? date.AsInstant.UtcDateTime : date.AsClock);
}
