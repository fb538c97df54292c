using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace Multidrop.Cluster;

/// <summary>Takes the place of one of Akka's serializers that would create whatever type a peer names.</summary>
internal abstract class RefusingSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType().Name} is not a message between nodes.");

    public override object FromBinary(byte[] bytes, string manifest) =>
        new Unreadable("It sent a message that names a .NET type, which no node does.");
}

/// <summary>In place of the JSON serializer that Akka falls back on.</summary>
internal sealed class NoJsonSerializer : RefusingSerializer
{
    /// <summary>Akka hands it the settings of the serializer that it replaces.</summary>
    public NoJsonSerializer(ExtendedActorSystem system, Akka.Configuration.Config _)
        : base(system)
    {
    }

    public override int Identifier => 1;
}

/// <summary>In place of the serializer by which a peer starts actors here.</summary>
internal sealed class NoDeploymentSerializer(ExtendedActorSystem system) : RefusingSerializer(system)
{
    public override int Identifier => 3;
}
