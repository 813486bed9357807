"""The little that is known of maintenance English before a file is read. It names no kind of plant."""

from enum import Enum, auto


class Kind(Enum):
    THING = auto()
    """Any word that is not listed here: it may name a part."""
    HARDWARE = auto()
    """Found on every part, so "exhaust clamp" is work on the exhaust."""
    CIRCUIT = auto()
    """What flows in one system only, so "fuel leak at engine" is work on the fuel system."""
    FLUID = auto()
    """What flows in many, so "oil leak at gearbox" is work on the gearbox."""
    PLACE = auto()
    """What follows says where the part is."""
    DENIAL = auto()
    """What follows is a thing that the part will not do."""
    BREAK = auto()
    """Verbs, symptoms, sides and small words, which end a name."""
    SILENT = auto()
    """Vague words, which may stand inside a name."""


_VERBS = """
    add adjust advise align appear apply arrange assemble assess assist attach attend balance bleed build
    bypass calibrate call carry change check clean clear close come complete connect correct cut diagnose
    disconnect dismantle do exchange extend fabricate fall fill find fit fix flush free get give go hold
    hook inspect install investigate isolate jump keep look lubricate maintain make measure mend modify
    monitor move need open operate order overhaul paint patch perform prepare pull purge put raise read
    realign reattach rebuild recalibrate recharge recondition reconnect rectify reduce refill refit refurbish
    regas reinstall relocate remount remove renew repack repair replace report reposition request require
    reroute reseal reset restart restore retighten retorque reweld rewind rewire run sample secure see seem
    send service set show shut start stay stop straighten supply suspect swap take test tighten torque trace
    troubleshoot try tune turn unblock update upgrade use wash weld work
    act allow cycle duplicate engage happen help hear leave notice respond say strip wait want
    came done fell fallen found gone got kept made ran rebuilt rewound sent taken went
    adjustment alignment audit calibration callout changeout diagnosis inspection installation investigation
    maintenance midlife modification operation removal renewal replacement shutdown startup
"""
_SYMPTOMS = """
    abnormal active adrift alarm alert bad bang bent bind block blockage blow blowen blown break breakdown
    broke broken burn burnt burst bust chafe clog cold collapse contamination corrosion crack creep damage
    dead defect defective deviation dirty drift drip drop dry empty erosion erratic error excess excessive
    fail failure fault faulty fire flat flicker flood flow frozen full grind hard heat heavy high hit hole
    hot hunt imbalance incorrect inop inoperable inoperative intermittent issue jam knock lack leak leakage
    leaky level loose lose loss lost low malfunction misalignment miss noise noisy odour overcurrent overflow
    overheat overload overspeed overtemp poor power pressure problem puncture rattle rough rpm rub rupture
    rust rusty seep seize shake shear short slack slip slow smell smoke snap soft sound speed split squeal
    stall sticky stiff stuck surge tear temperature tight timeout torn trip trouble unbalance unserviceable
    unstable vibrate vibration voltage warm warn warning weak wear weep wet worn wrong
    big blunt cavitation constant heavily large loud occasional oscillation permanent severe slight small
    strange sudden temporary twist unusual
"""
_SMALL_WORDS = """
    about after again all also an and any are as away back be because been before being both but by can
    could down due during each every had has have if is it its just may more much must new no now off ok
    old once only or other out over per please possible should so some still than that the their then there
    they this through time too up very was were when which while whilst will with without would yet
    one two three four five six first second third
    asap comment contractor cost crew customer day detail driver electrician fitter history hour hr job labor
    labour machine major mechanic minor misc miscellaneous month night note number offsite onsite operator
    quote scope shift site spare staff technician tenant text today urgent vehicle warranty week year
    jan feb mar apr jun jul aug sep sept oct nov dec january february march april june july august september
    october november december monday tuesday wednesday thursday friday saturday sunday
    action annual cause condition corrective downtime emergency event general incident na nil none normal
    outage preventative preventive reactive reason routine status task unknown various
    almost already always either enough even ever here how however many most never often same several since
    such these those until very well what where who why you your we our he she his her
"""
_POSITIONS = """
    left right lh rh lhs rhs lf rf lr rr lhf rhf lhr rhr ns os nsf nsr osf osr nearside offside hand side
    front rear top bottom upper lower inner outer inboard outboard centre center middle mid end corner
    forward aft port starboard north south east west de nde primary secondary
"""
_VAGUE = "area assembly component equipment group item kit package part piece section system type unit"
_PLACES = """
    above across against along around at behind below beneath between for from in inside into near of on onto
    outside to under underneath
"""
_DENIALS = "cannot cant didnt doesnt dont isnt not unable wont wouldnt"
_HARDWARE = """
    base bolt box bracket bung cap circlip clamp clip cover elbow fastener fitting guard handle hinge holder
    housing keeper knob latch lid mount mounting nut plate retainer screw shim stud support washer
"""
_CIRCUITS = "coolant electrical fuel grease hydraulic lube pneumatic refrigerant steam"
_FLUIDS = "air fluid gas oil water"

_OTHER_LANGUAGES = frozenset(
    """
    auf ausfall ausgefallen austausch bei bitte das defekt den der ein eine erneuern erneuert fehler für
    gebrochen geht getauscht gewechselt instandsetzung ist kaputt kein keine leckage läuft macht mit
    nicht prüfen recht reparatur reparieren repariert schaden störung tauschen und undicht verschlissen von
    wartung wechseln wurde
    avec cassé cassée changement changer dan défaut des droite fuite gauche les panne pas remplacement
    remplacer réparation réparer sur une
    avería cambiar cambio del derecho falla fallo fuga izquierdo las los para por reparación reparar revisar
    rota roto
    """.split()  # noqa: SIM905
)
"""The commonest of the same in German, French and Spanish."""

KINDS = {
    word: kind
    for kind, lists in (
        (Kind.BREAK, (_VERBS, _SYMPTOMS, _POSITIONS, _SMALL_WORDS)),
        (Kind.SILENT, (_VAGUE,)),
        (Kind.PLACE, (_PLACES,)),
        (Kind.DENIAL, (_DENIALS,)),
        (Kind.HARDWARE, (_HARDWARE,)),
        (Kind.CIRCUIT, (_CIRCUITS,)),
        (Kind.FLUID, (_FLUIDS,)),
    )
    for words in lists
    for word in words.split()
}

NOUNS_IN_DISGUISE = frozenset(
    """
    awning bearing bushing cabling casing ceiling cladding coating coupling cowling ducting fairing flooring
    glazing grating heating lagging lighting lining packing plumbing railing roofing sling spring steering
    string swing winding wiring bed feed reed shed sled
    """.split()  # noqa: SIM905
)
"""Things whose names end as verbs do."""

TWO_FACED = frozenset({"alarm", "balance", "block", "bypass", "driver", "hook", "monitor"})
"""Verbs and symptoms that are things in some plant."""

CONDUITS = frozenset({"cable", "hose", "pipe"})
"""These are the same part wherever they run."""

_SPELLINGS = {
    "air conditioner": "ac, acs, acond, aircon, aircond, airconditioner, airconditioning, air con, air cond, "
    "air conditioner, air conditioning",
    "alternator": "alt",
    "assembly": "assy, asm, ass",
    "battery": "batt, bty",
    "bearing": "brg, brng",
    "bellows": "bellow",
    "bracket": "brkt",
    "changeout": "co, cout, change out, change over",
    "compressor": "compr",
    "coupling": "cplg",
    "cylinder": "cyl",
    "electrical": "elec, elect, electric, electrics",
    "emergency stop": "estop, e stop, emergency stop",
    "engine": "eng",
    "fire alarm": "fire alarm",
    "fire suppression": "fire suppression, fire system",
    "gearbox": "gbox, gbx, gear box",
    "generator": "gen",
    "heat exchanger": "heat exchanger, hx",
    "hydraulic": "hyd, hydr",
    "knife": "knives",
    "lens": "lenses",
    "lube": "lubrication, lubricant, lub",
    "maintenance": "maint, pm",
    "motor": "mtr",
    "oil": "lube oil",
    "o-ring": "oring, o ring",
    "overhaul": "ohaul, oh",
    "pipe": "piping, pipework",
    "power supply": "power supply, psu",
    "pressure": "press",
    "pump": "pmp",
    "repair": "rep, rpr",
    "replace": "repl, rpl, rplc",
    "require": "req, reqd",
    "service": "svc",
    "slip ring": "slipring, slip ring",
    "smoke alarm": "smoke alarm",
    "system": "sys",
    "temperature": "temp",
    "radio": "two way, twoway, tway",
    "tooth": "teeth",
    "transformer": "xfmr",
    "transmission": "xmsn",
    "unserviceable": "us, ooo",
    "valve": "vlv",
    "warning": "warning light, warning lamp",
    "warranty": "warr, wty",
    "wiring": "wire",
}
SPELLINGS = {form: word for word, forms in _SPELLINGS.items() for form in forms.split(", ")}
"""Abbreviations without their strokes and dots, and other forms of one or two words."""

SYNONYMS = (
    ("adapter", "adaptor"),
    ("cab", "cabin"),
    ("grease", "lube"),
    ("lamp", "light"),
    ("sender", "sensor"),
    ("tire", "tyre"),
    ("windscreen", "windshield"),
)
"""Each group goes by the word that the file uses most."""


def kind_of(word: str) -> Kind:
    """Of a word in the singular."""
    if word in KINDS:
        return KINDS[word]
    if word in _OTHER_LANGUAGES:
        return Kind.BREAK
    if len(word) < 3:
        return Kind.SILENT
    is_verbal = len(word) > 4 and word.endswith(("ing", "ed", "ly")) and " " not in word
    return Kind.BREAK if is_verbal and word not in NOUNS_IN_DISGUISE else Kind.THING
