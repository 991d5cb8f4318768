// A QLicense vendor with classes of every shape that XmlSerializer writes. Standard input holds an RSAKeyValue on its
// first line, then one job a line. "make" signs a license of random values for each "CLASS SEED"; "read" prints every
// value of each license as JSON, or the reason for which the vendor's app would call it cracked.
using System;
using System.Collections;
using System.Collections.Generic;
using System.ComponentModel;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Security.Cryptography;
using System.Text;
using System.Web.Script.Serialization;
using System.Xml;
using System.Xml.Serialization;

public enum LicenseKind { Unknown, Single, Volume }
public enum Tier { Bronze, Silver, Gold }
[Flags] public enum Rights { Read = 1, Write = 2, Share = 4 }

public abstract class LicenseEntity
{
    public string UID;
    public LicenseKind Type;
    public DateTime CreateDateTime;
}

public class Address { public string Town; [XmlAttribute] public int Floor; }
public class Person
{
    [XmlElement(Order = 1)] public string Name;
    [XmlElement(Order = 2)] public string Email;
    [XmlElement(Order = 3)] public int Age;
    [XmlElement(Order = 4)] public Address Home;
}
public class Money { [XmlAttribute] public string Currency; [XmlText] public decimal Amount; }
[XmlInclude(typeof(Plugin))] public class Part { [XmlAttribute] public int Id; public string Title; public List<int> Ports; }
public class Plugin : Part { public bool Signed; }

public class Expiring : LicenseEntity
{
    public bool Export;
    [XmlElement("Expiration Date")] public DateTime ExpirationDate;
    public string LicensedTo;
}

public class Nested : LicenseEntity
{
    public Person Owner;
    public Money Price;
    public Part Main;
    public object Tag;
    public DateTime? ValidUntil;
}

public class Attributed : LicenseEntity
{
    [XmlAttribute] public string Serial;
    [XmlAttribute] public bool Export;
    [XmlAttribute] public Rights Rights;
    [XmlAttribute] public int[] Zones;
    [XmlAttribute] public DateTime Expires;
    [XmlAttribute(Namespace = "urn:vendor:marks")] public int Mark;
    [XmlElement(Namespace = "http://example.com/vendor")] public Address Site;
}

public class Scalars : LicenseEntity
{
    public Rights Rights;
    public Tier Level;
    public Guid Token;
    public long Big;
    public ulong Bigger;
    public double Ratio;
    public float Share;
    public decimal Price;
    public char Letter;
    public byte[] Logo;
    public string Release;
    [DefaultValue(5)] public int Seats = 5;
    [XmlElement(DataType = "date")] public DateTime EndDate;
    // XmlSerializer of .NET Framework writes a TimeSpan as an empty element, so vendors wrap it like this.
    [XmlIgnore] public TimeSpan Span;
    [XmlElement("Span", DataType = "duration")]
    public string SpanText { get { return XmlConvert.ToString(Span); } set { Span = XmlConvert.ToTimeSpan(value); } }
}

public class Nullables : LicenseEntity
{
    public int? MaxUsers;
    public bool? Export;
    public Guid? Token;
    public Tier? Level;
    public DateTime? Shipped;
    [XmlElement(IsNullable = true)] public string Note;
}

public class Lists : LicenseEntity
{
    public List<int> Channels;
    public long[] Codes;
    public List<string> Hosts;
    public List<Guid> Devices;
    public List<Tier> Tiers;
    public List<DateTime> Audits;
    [XmlArrayItem("Module")] public List<string> Modules;
    public List<Part> Parts;
    public List<int[]> Grid;
}

public class Repeated : LicenseEntity
{
    [XmlElement("Channel")] public List<int> Channels;
    public string Note;
    [XmlElement("Host")] public string[] Hosts;
    [XmlElement("Part")] public List<Part> Parts;
    public bool Export;
}

static class VendorClasses
{
    static readonly string[] Texts = { "", "2.5", "2.5.1", "007", "true", "Müller & <Söhne>", "北京 🎨", " a, b; \"c\" ", "{x}", "Ann Lee" };
    static readonly XmlSerializer Serializer = new XmlSerializer(typeof(LicenseEntity),
        typeof(LicenseEntity).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(LicenseEntity))).ToArray());
    static Random random;

    static void Main(string[] args)
    {
        Console.InputEncoding = Console.OutputEncoding = new UTF8Encoding(false);
        var key = new RSACryptoServiceProvider();
        key.FromXmlString(Console.ReadLine());
        for (string job; (job = Console.ReadLine()) != null;)
            Console.WriteLine(args[0] == "make" ? Make(job.Split(' '), key) : new JavaScriptSerializer().Serialize(Read(job, key)));
    }

    static string Make(string[] job, RSA key)
    {
        random = new Random(int.Parse(job[1]));
        var license = (LicenseEntity)Filled(System.Type.GetType(job[0]));
        // XmlSerializer cannot read the attribute that it writes for an empty array.
        var attributed = license as Attributed;
        if (attributed?.Zones?.Length == 0) attributed.Zones = null;
        license.UID = "";
        license.Type = LicenseKind.Volume;
        license.CreateDateTime = new DateTime(2019, 3, 4).AddSeconds(random.Next(9999999));
        var text = new StringWriter();
        Serializer.Serialize(text, license);
        var document = new XmlDocument();
        document.LoadXml(text.ToString());
        return QLicenseSignature.Sign(document, key, false);
    }

    static T OneOf<T>(params T[] values) { return values[random.Next(values.Length)]; }

    static object Filled(Type type)
    {
        var value = Activator.CreateInstance(type);
        foreach (var field in type.GetFields()) field.SetValue(value, Any(field.FieldType));
        return value;
    }

    static object Any(Type type)
    {
        var inner = Nullable.GetUnderlyingType(type);
        if ((inner != null || !type.IsValueType) && random.Next(4) == 0) return null;
        type = inner ?? type;
        if (type == typeof(string)) return OneOf(Texts);
        if (type == typeof(bool)) return OneOf(true, false);
        if (type == typeof(int)) return OneOf(0, 5, -3, random.Next());
        if (type == typeof(long)) return OneOf(7, long.MinValue, long.MaxValue - random.Next());
        if (type == typeof(ulong)) return OneOf(7UL, ulong.MaxValue - (ulong)random.Next());
        if (type == typeof(double)) return OneOf(1, 1e30, double.NaN, random.NextDouble());
        if (type == typeof(float)) return OneOf(0.5f, 1e-9f, float.NegativeInfinity);
        if (type == typeof(decimal)) return OneOf(12m, 1299.50m, decimal.MaxValue);
        if (type == typeof(char)) return OneOf('a', 'é');
        if (type == typeof(byte)) return (byte)random.Next(256);
        if (type == typeof(Guid)) return new Guid(random.Next(), 1, 2, new byte[8]);
        if (type == typeof(TimeSpan)) return TimeSpan.FromTicks(random.Next() * 99991L);
        if (type == typeof(Rights)) return (Rights)random.Next(8);
        if (type.IsEnum) return Enum.ToObject(type, random.Next(3));
        if (type == typeof(object)) return OneOf<object>(5, "five", Guid.Empty);
        if (type == typeof(DateTime))
        {
            var day = new DateTime(2020, 1, 1).AddDays(random.Next(20000));
            var moment = DateTime.SpecifyKind(day.AddTicks(random.Next() * 397L), (DateTimeKind)random.Next(3));
            return OneOf(DateTime.MinValue, DateTime.MaxValue, day, moment, moment);
        }
        if (!typeof(IList).IsAssignableFrom(type)) return Filled(type == typeof(Part) ? OneOf(type, typeof(Plugin)) : type);
        var itemType = type.GetElementType() ?? type.GetGenericArguments()[0];
        var items = Array.CreateInstance(itemType, random.Next(4));
        for (var index = 0; index < items.Length; index++) items.SetValue(Any(itemType), index);
        return type.IsArray ? items : Activator.CreateInstance(type, items);
    }

    static object Read(string license, RSA key)
    {
        var document = QLicenseSignature.Verify(license, key);
        if (document == null) return "The signature does not hold.";
        try { return Plain(Serializer.Deserialize(new StringReader(document.OuterXml))); }
        catch (InvalidOperationException error) { return error.InnerException.Message; }
    }

    static object Plain(object value)
    {
        if (value == null || value is string || value is bool) return value;
        if (value is DateTime) return ((DateTime)value).ToString("o");
        if (value is double || value is float) return ((IFormattable)value).ToString("R", CultureInfo.InvariantCulture);
        if (value.GetType().IsValueType) return Convert.ToString(value, CultureInfo.InvariantCulture);
        if (value is IList) return ((IList)value).Cast<object>().Select(Plain).ToList();
        return value.GetType().GetFields().ToDictionary(field => field.Name, field => Plain(field.GetValue(value)));
    }
}
