"""Invented work orders for other kinds of plant, each with the word that its part's name must hold."""

import random

PLANT = {
    "pumps": (
        ("Pump", "P-10{}", "on pump", "at P10{}", "cooling water pump"),
        {
            "seal": ("mech seal", "mechanical seal", "seal", "mech. seals", "pump seal"),
            "bearing": ("bearing", "DE brg", "NDE bearing", "brgs", "motor bearing", "thrust bearing"),
            "impeller": ("impeller", "impellor", "pump impeller"),
            "coupling": ("coupling", "cplg", "drive coupling", "coupling guard"),
            "motor": ("motor", "mtr", "elec motor"),
            "valve": ("check valve", "discharge vlv", "non return valve", "suction valve"),
            "strainer": ("strainer", "suction strainer", "y-strainer"),
            "gland": ("gland", "pump gland"),
        },
    ),
    "buses": (
        ("Bus", "BUS 41{}", "on bus", "in depot", "on route 1{}"),
        {
            "brake": ("brakes", "n/s/f brake", "rear brakes"),
            "door": ("door", "centre doors", "exit door", "door hinge"),
            "mirror": ("mirror", "o/s mirror", "N/S mirror bracket"),
            "wiper": ("wipers", "windscreen wiper", "wiper"),
            "air conditioner": ("a/c", "air con", "aircond", "AC", "air-conditioning"),
            "tyre": ("tyre", "tyres", "o/s/r tyre", "tire"),
            "headlight": ("headlight", "head light", "headlights"),
            "ramp": ("ramp", "wheelchair ramp", "w/chair ramp"),
            "batter": ("battery", "batteries", "batt"),
        },
    ),
    "turbines": (
        ("Turbine", "WTG0{}", "in nacelle", "on turbine", "after storm"),
        {
            "gearbox": ("gearbox", "gear box", "gbx", "g/box"),
            "generator": ("generator", "gen", "generator"),
            "blade": ("blade", "blade 2", "blades", "rotor blade"),
            "pitch": ("pitch motor", "pitch mtr", "pitch motors"),
            "yaw": ("yaw motor", "yaw mtr", "yaw motors"),
            "converter": ("converter", "convertor", "conv", "frequency converter"),
            "anemometer": ("anemometer", "anemometers"),
            "slip": ("slip ring", "slipring", "slip-ring"),
        },
    ),
    "buildings": (
        ("Building", "Rm 20{}", "in kitchen", "in room 1{}", "on 3rd floor"),
        {
            "toilet": ("toilet", "toilets", "ladies toilet"),
            "light": ("light", "lights", "ceiling light", "emergency lights"),
            "lift": ("lift", "passenger lift", "lift 2"),
            "boiler": ("boiler", "gas boiler", "boiler #1"),
            "tap": ("tap", "hot tap", "taps", "sink tap"),
            "window": ("window", "windows", "window handle"),
            "roof": ("roof", "flat roof"),
            "ahu": ("AHU", "AHU 3", "A.H.U."),
            "lock": ("lock", "door lock", "locks"),
        },
    ),
}
_FORMS = (
    "Replace {part}",
    "{part} failed",
    "{part} U/S {place}",
    "{tag} {part} noisy",
    "{tag} - repair {part}",
    "Inspect and overhaul {part} {place}",
    "Leak from {part}",
    "{part} not working, please attend",
    "C/O damaged {part}, see notes",
    "{machine} tripped. Found {part} faulty",
    "Operator reports problem with {part}",
    "{part} making loud grinding noise {place}",
)


def orders(plant, count, seed=0):
    """The systems' names, the descriptions and the right words. One order in ten has a slip of the finger."""
    draw = random.Random(seed)
    (machine, tag, *places), parts = PLANT[plant]
    truths = draw.choices(list(parts), [1 / (rank + 2) for rank in range(len(parts))], k=count)
    descriptions = []
    for truth in truths:
        number = draw.randrange(9)
        text = draw.choice(_FORMS).format(
            part=draw.choice(parts[truth]),
            place=draw.choice(places).format(number),
            tag=tag.format(number),
            machine=machine,
        )
        if draw.random() < 0.1:
            at = draw.randrange(1, len(text) - 1)
            text = text[:at] + draw.choice(("", text[at] * 2, text[at + 1] + text[at])) + text[at + 1 :]
        descriptions.append(draw.choice((str, str.upper))(text))
    return [f"{machine} {number}" for number in range(9)], descriptions, truths
