using System.Collections.Concurrent;
using System.Reflection;
using Multidrop.Configuration;
using Multidrop.Drivers;

namespace Multidrop.Operations;

/// <summary>
/// One entry of a driver's catalogue, read from its record: what <c>call</c>, spans and other nodes know of it.
/// </summary>
internal sealed class OperationInfo
{
    private const int LongestTracedArgument = 256;

    private static readonly ConcurrentDictionary<Type, OperationInfo> Known = [];

    private readonly OperationAttribute attribute;
    private readonly ConstructorInfo constructor;

    private OperationInfo(Type type)
    {
        Type = type;
        attribute = type.GetCustomAttribute<OperationAttribute>()
            ?? throw new InvalidOperationException($"{type.Name} needs an [Operation] attribute.");
        constructor = type.GetConstructors().MaxBy(candidate => candidate.GetParameters().Length)
            ?? throw new InvalidOperationException($"{type.Name} needs a public constructor.");
    }

    public Type Type { get; }

    public string Name => attribute.Name;

    public Effect Effect => attribute.Effect;

    public string Summary => attribute.Summary;

    public IReadOnlyList<Argument> Arguments =>
        field ??= [.. constructor.GetParameters().Select(parameter => new Argument(parameter))];

    public Type ResultType
    {
        get
        {
            var type = Type;
            while (type.BaseType is { } parent && parent != typeof(Operation) && parent != typeof(Procedure))
                type = parent;
            return type.GetGenericArguments()[^1];
        }
    }

    public static OperationInfo Of(Type type) => Known.GetOrAdd(type, static type => new(type));

    /// <summary>A driver's own entries, without <c>read</c> and <c>write</c>.</summary>
    public static IEnumerable<OperationInfo> Catalogue(Driver driver) => driver.Operations.Select(Of);

    public static OperationInfo Find(Driver driver, string name) => Catalogue(driver).FirstOrDefault(info => info.Name == name)
        ?? throw MultidropException.Invalid(
            $"The driver {driver.Name} has no operation '{name}'. " +
            Words.Suggest(name, Catalogue(driver).Select(info => info.Name)));

    /// <summary>Makes the <see cref="Operation"/> or <see cref="Procedure"/> from arguments as the user typed them.</summary>
    public object Create(IReadOnlyDictionary<string, string> arguments)
    {
        var names = Arguments.Select(argument => argument.Name).ToList();
        if (arguments.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown)
            throw MultidropException.Invalid($"'{Name}' has no argument '{unknown}'. {Words.Suggest(unknown, names)}");
        object?[] values =
            [.. Arguments.Select(argument => argument.ValueFrom(arguments.GetValueOrDefault(argument.Name), Name))];
        return constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, values, null);
    }

    public IEnumerable<(string Name, string Value)> ArgumentsOf(Operation operation) =>
        from argument in Arguments
        let value = Type.GetProperty(argument.Property)?.GetValue(operation)
        where value is not null
        let text = value is byte[] bytes ? Words.Hex(bytes, LongestTracedArgument) : ValueText.Format(value)
        select (argument.Name, Words.Printable(text[..Math.Min(text.Length, LongestTracedArgument)]));
}
