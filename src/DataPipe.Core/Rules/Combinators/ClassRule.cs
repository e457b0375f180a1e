using System.Collections;
using System.Globalization;
using System.Reflection;
using DataPipe.Core.Hosting;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Rules.Combinators;

/// <summary>
/// A class as a rule: it has <c>Process(value)</c> or <c>Test(value)</c>, and takes options through
/// <c>Configure(hashtable)</c> or its properties. No interface is asked for, since PowerShell would need it loaded before parsing.
/// </summary>
internal sealed class ClassRule(Type type, object? given, Value options)
{
    private const BindingFlags Members = BindingFlags.Public | BindingFlags.Instance | BindingFlags.IgnoreCase;

    private readonly MethodInfo _method = MainMethod(type)!;

    // Each entry of a spec has an instance of its own, so its options reach no other.
    private object? _instance = given;

    public static bool Fits(Type type) => MainMethod(type) is not null;

    /// <param name="rule">A class, or an object that is used as it is.</param>
    /// <exception cref="DataPipeException">The class cannot serve as a rule.</exception>
    public static RuleDescriptor Describe(object rule)
    {
        var type = rule as Type ?? rule.GetType();
        var instance = rule is Type ? null : rule;
        if (MainMethod(type) is not { } method)
            throw new DataPipeException(
                "InvalidRule",
                $"The class {type.Name} is not a rule. It needs a method Process(value) that returns the new value, or Test(value) that returns [bool]."
            );
        if (
            instance is null
            && (type.IsAbstract || type.ContainsGenericParameters || type.GetConstructor(Type.EmptyTypes) is null)
        )
            throw new DataPipeException(
                "InvalidRule",
                $"The class {type.Name} needs a constructor without parameters."
            );
        var configurable = instance is null && Method(type, "Configure") is not null;
        return new RuleDescriptor(type.Name, RuleInput.Filled, $"The class {type.Name}.")
        {
            IsCheck = IsTest(method) || method.ReturnType == typeof(void),
            TakesAnyOptions = configurable,
            Options =
                instance is not null || configurable
                    ? []
                    :
                    [
                        .. Properties(type)
                            .Select(property => new OptionDescriptor(
                                property.Name,
                                OptionType.Any,
                                $"A property of type {property.PropertyType.Name}."
                            )),
                    ],
            Create = bound =>
            {
                bound.Compiler.Needs.CallerThread = true;
                return new ClassRule(type, instance, bound.Given.Value).Apply;
            },
        };
    }

    private static MethodInfo? MainMethod(Type type) =>
        Method(type, "Process") ?? (Method(type, "Test") is { } test && test.ReturnType == typeof(bool) ? test : null);

    private static bool IsTest(MethodInfo method) => method.Name.Equals("Test", StringComparison.OrdinalIgnoreCase);

    private static MethodInfo? Method(Type type, string name) =>
        Array.Find(type.GetMethods(Members), method =>
            method.Name.Equals(name, StringComparison.OrdinalIgnoreCase) && method.GetParameters().Length == 1
        );

    private static IEnumerable<PropertyInfo> Properties(Type type) =>
        type.GetProperties(Members)
            .Where(property => property.SetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0);

    private static object? ConvertTo(Type wanted, in Value value, IHost host)
    {
        wanted = Nullable.GetUnderlyingType(wanted) ?? wanted;
        var item =
            wanted.IsAssignableFrom(typeof(Hashtable)) && wanted != typeof(object) && value.Kind == ValueKind.Map
                ? ScriptRule.ToHashtable(value, host)
                : host.ToObject(value);
        if (item is null || wanted.IsInstanceOfType(item))
            return item;
        if (wanted.IsArray)
        {
            var items = value.AsItems();
            var array = Array.CreateInstance(wanted.GetElementType()!, items.Count);
            for (var index = 0; index < items.Count; index++)
                array.SetValue(ConvertTo(wanted.GetElementType()!, items[index], host), index);
            return array;
        }

        // Going through text keeps 2.5 from being rounded to fit an [int].
        return value.IsContainer ? throw new InvalidCastException($"Expected {wanted.Name}, found {value.KindName}.")
            : wanted.IsEnum ? Enum.Parse(wanted, value.ToText(), ignoreCase: true)
            : Convert.ChangeType(value.ToText(), wanted, CultureInfo.InvariantCulture);
    }

    private string? Apply(ref Value value, in RuleCall call)
    {
        var host = ScriptRule.HostOf(call);
        try
        {
            var result = _method.Invoke(
                _instance ??= Build(host),
                [ConvertTo(_method.GetParameters()[0].ParameterType, value, host)]
            );
            if (IsTest(_method))
                return result is true ? null : $"does not pass the rule '{type.Name}'";
            value = host.ToValue(result);
            return null;
        }
        catch (Exception error)
            when (error
                    is TargetInvocationException
                        or InvalidCastException
                        or FormatException
                        or OverflowException
                        or ArgumentException
            )
        {
            call.Scope.Environment.Cancellation.ThrowIfCancellationRequested();
            throw error is TargetInvocationException { InnerException: { } thrown }
                ? new ScriptException(thrown.Message, thrown)
                : new ScriptException(
                    $"The value or an option does not fit the class {type.Name}. {error.Message}",
                    error
                );
        }
    }

    private object Build(IHost host)
    {
        var instance = Activator.CreateInstance(type)!;
        if (Method(type, "Configure") is { } configure)
        {
            configure.Invoke(instance, [ScriptRule.ToHashtable(options, host)]);
            return instance;
        }

        foreach (var property in Properties(type))
        {
            if (options.Kind == ValueKind.Map && options.AsMap.TryFind(property.Name, out var value))
                property.SetValue(instance, ConvertTo(property.PropertyType, value, host));
        }

        return instance;
    }
}
