"""Looser names than the vocabulary's, in several languages.

They are matched once a heading's unit and its filler words are taken off, in any order of words,
and they yield to a column that has one of the vocabulary's names.
"""

from lclrp_instances.sheets.reading.headings.vocabulary import Synonyms


def _combined(firsts: str, seconds: str) -> str:
    return " ".join(first + second for first in firsts.split() for second in seconds.split())


_POSITION: Synonyms = {
    "x": "east eastings rechtswert ostwert xkoordinate",
    "y": "north northings hochwert nordwert ykoordinate",
    "lat": "breite breitengrad latitud latitudine breedtegraad 纬度 широта "
    + _combined("lat latitude", "n north south"),
    "lon": "lange langengrad laengengrad longitud longitudine lengtegraad 经度 долгота "
    + _combined("lon long longitude", "e east w west"),
    "lat_lon": "latlon latlong latlng latitudelongitude coordinates coords gps koordinaten",
}
_HOURS: Synonyms = {
    "earliest": "offnet fruhestens ouverture apertura",
    "latest": "schliesst spatestens fermeture cierre chiusura",
    "window": "zeitfenster offnungszeiten horaires creneau horario 时间窗",
}
_NAME = "nr nummer numero nom nombre naam nome bezeichnung codigo 名称 编号 客户名称 仓库名称"
WEIGHT = "weight wt wgt mass gewicht masse poids poidslivre peso 重量 вес"
_VOLUME = "vol cube volumen 体积"
_PICKUP = (
    "pickup pickups return returns collection collections collect collected empties backhaul"
    " abholung retoure retouren ruckgabe collecte ramasse retour retours enlevement recogida ritiro"
    " 取货 取货量 集货量"
)
# Costs that are seldom all that a depot or a vehicle costs.
RENT = "rent rental lease leasing miete pacht loyer alquiler renta huur affitto aluguel 租金"
COST_PARTS = (
    "labour labor staff staffing wages wage salaries salary payroll personnel insurance utilities"
    " rates businessrates overhead overheads maintenance security energy electricity heating power"
    " tax taxes depreciation driver tyres tires tolls servicecharge personal personalkosten lohn"
    " nebenkosten salaires"
)
_COST = "cost costs kosten cout couts coste costes costo costi custo 成本 费用"
_FIXED = (
    "fixed fix fixkosten fixekosten coutfixe coutsfixes costefijo costofijo costesfijos costofisso"
    f" custofixo vastekosten 固定成本 {_COST}"
)
_FUEL = (
    "fuel consumption fuelconsumption fueluse fuelusage fueleconomy fuelefficiency fuelrate economy"
    " efficiency diesel petrol energy energyuse energyconsumption electricity verbrauch"
    " kraftstoffverbrauch dieselverbrauch stromverbrauch consommation consumo verbruik 油耗"
)
_UNITS: Synonyms = {"unit": "uom unit units unitofmeasure einheit unite unidad me 单位"}
_MONEY: Synonyms = {"currency": "ccy wahrung devise moneda valuta", "period": "periode basis per"}

# Headings that may be other fields' too. design_columns.py tells them apart.
SITE = (
    f"site standort {_combined('site', 'id name code ref no group')} samesite physicalsite"
    " exclusivegroup exclusiongroup alternativegroup"
)
SIZE = "size option variant form format version configuration größe variante taille tamaño"
_DAYS_A_YEAR = _combined("days times daysrepresented", "ayear peryear year inayear pa perannum")
DAY_WEIGHT = (
    f"{_combined('day date scenario', 'weight weighting probability share')} weightofday"
    f" weightoftheday weighting probability {_DAYS_A_YEAR} daysrepresented wahrscheinlichkeit"
    " gewichtung probabilité pondération probabilidad ponderación"
)
_PRESENT = (
    "existing current present isexisting iscurrent ispresent exists alreadyopen presentlyopen"
    " currentlyopen currentlyoperating currentlyused currentlyinuse operating operational today"
    " asis baseline incurrentnetwork currentstatus statustoday existingornew existingnew"
    " neworexisting newexisting bestehend bestand vorhanden existant actuel existente actual 现有 "
    + _combined("open inuse used operating active exists", "today now")
    + f" {_combined('existing current present', 'depot site warehouse facility dc network')}"
)

_CUSTOMERS: Synonyms = {
    "id": "account cust shipto consignee store shop outlet kunde kunden kundennummer kundennr"
    f" kundenname cliente klant 客户 клиент {_NAME}",
    **_POSITION,
    "delivery": "deliver delivered dropsize load goods ordered ordersize shipmentsize shipped"
    " outbound menge liefermenge lieferung bedarf nachfrage quantite demande livraison cantidad"
    f" demanda entrega domanda quantita consegna vraag levering 需求 需求量 送货量 {WEIGHT}",
    "pickup": f"{_PICKUP} {_combined(_PICKUP, f'{WEIGHT} qty quantity menge')}",
    "delivery_volume": _VOLUME,
    "pickup_volume": _combined(_PICKUP, f"volume {_VOLUME}"),
    **_HOURS,
    "service_time": "timeonsite timeatstop tempsservice tiemposervicio"
    " unload unloading dwell droptime standzeit servicezeit entladezeit 服务时间",
    **_UNITS,
    "date": "deliverydate day weekday deliveryday shipdate duedate orderdate datum lieferdatum"
    " liefertag fecha 日期 scenario",
}
SYNONYMS: dict[str, Synonyms] = {
    "customers": _CUSTOMERS,
    "orders": _CUSTOMERS,
    "depots": {
        "id": f"facility hub dc lager standort entrepot almacen deposito 仓库 склад {_NAME}",
        **_POSITION,
        "capacity": "kapazitat kapazitaet capacite capacidad capacita capaciteit durchsatz 容量",
        "fixed_cost": f"{_FIXED} operatingcost runningcost opex {RENT}",
        "co2": "emission carbon carbonfootprint footprint emissionen emisiones 碳排放",
        **_HOURS,
        "handling_cost": "variablecost throughputcost handlingrate handlingfee umschlagkosten",
        "present": _PRESENT,
        "must_open": "mustbeopen forceopen forcedopen keepopen stayopen alwaysopen muststayopen"
        " mandatory required compulsory pflicht obligatoire obligatorio",
        "must_close": "mustbeclosed forceclosed forcedclosed forceclose exclude excluded ruledout",
        **_MONEY,
    },
    "vehicle_types": {
        "id": "truck lorry model class fahrzeug fahrzeugtyp typ vehicule vehiculo veicolo voertuig"
        f" tipo 车型 {_NAME}",
        "capacity": "load carrying maxweight weightcapacity weightlimit loadcapacity loadlimit"
        " payloadcapacity carryingcapacity nutzlast zuladung kapazitat kapazitaet chargeutile"
        " capacite capacidad cargautil portata capacita laadvermogen 载重 载重量 容量",
        "fixed_cost": f"{_FIXED} rate hire standingcharge {RENT}",
        "distance_cost": "runningcost operatingcost mileagecost mileagerate variablekosten"
        " coutvariable costevariable maintenance tyres tires tolls fuelcost wartung entretien",
        "time_cost": "wage wages driver drivercost driverwage driverrate labour labor labourcost"
        " laborcost pay stundenlohn lohn",
        "fuel": f"{_FUEL} mileage",
        "fuel_empty": _combined(f"{_FUEL} kwh", "empty unladen unloaded leer vide vacio 空载"),
        "fuel_full": _combined(f"{_FUEL} kwh", "full laden loaded voll beladen plein lleno 满载"),
        "engine_fuel": _combined("engine", _FUEL),
        "drag_fuel": f"drag {_combined('drag', _FUEL)}",
        "available": "noavailable qty numberofvehicles noofvehicles numberoftrucks numberavailable"
        " owned anzahl disponible disponibles cantidad aantal 数量",
        "max_distance": "distancelimit reichweite autonomie autonomia 续航",
        "volume": f"{_VOLUME} volumecapacity cubecapacity ladevolumen stellplatze",
        "max_duration": "drivinghours workinghours schicht schichtdauer",
        "energy": "antrieb kraftstoff carburant combustible",
        **_UNITS,
        **_MONEY,
    },
    "places": _POSITION,
    "days": {
        "day_weight": f"{DAY_WEIGHT} days numberofdays noofdays occurrences frequency shareofdays"
        " shareofyear ofdays ofyear chance tageprojahr anteil joursparan"
    },
    "settings": {
        "setting": "item einstellung parametre parametro 参数",
        "value": "wert valeur valor valore waarde 值",
        **_UNITS,
    },
    "distances": {
        "from": "von de desde van",
        "to": "nach a vers hasta naar",
        "distance": "entfernung distanz distancia distanza afstand 距离",
    },
    "durations": {
        "from": "von de desde van",
        "to": "nach a vers hasta naar",
        "duration": "drivetime drivingtime fahrzeit dauer duree tiempo",
    },
    "stops": {},
}
_WHEN = (
    "time window timewindow tw slot delivery deliverytime deliverywindow deliver receiving visit"
)
_OPENS = (
    "start from begin open opens opening earliest after notbefore ready von ab beginn debut desde"
    " early inicio"
)
_CLOSES = (
    "end to until till finish close closes closing latest before by notafter due deadline cutoff"
    " late bis ende fin hasta"
)


def _edge(words: str) -> str:
    times = f"{_WHEN} arrival service zeit zeitfenster"
    return f"{words} {_combined(words, times)} {_combined(times, words)}"


_WINDOWS: Synonyms = {
    "earliest": _edge(_OPENS),
    "latest": _edge(_CLOSES),
    "window": f"{_WHEN} times deliverytimes timeframe receivingtimes business lieferzeit"
    " lieferfenster",
}
_SITE_ID = _combined("location node stop site point address place", "id code no number name")
_SITE_GUESSES: Synonyms = {
    "id": f"{_SITE_ID} custref customerref accountref",
    **_WINDOWS,
    "service_time": _combined(
        "unload unloading offload offloading handling stop drop visit service tip", "time duration"
    )
    + " deliveryduration timeperstop timeperdrop turnaround tempsdechargement tiempodescarga",
    "date": _combined("route run dispatch despatch drop", "date")
    + " datelivraison fechaentrega dataconsegna leverdatum",
}
# Names that may well mean something else. Such a column is read on trial: see trials.py.
GUESSES: dict[str, Synonyms] = {
    "customers": _SITE_GUESSES,
    "orders": _SITE_GUESSES,
    "depots": {"id": _SITE_ID, **_WINDOWS},
    "vehicle_types": {
        "id": "registration reg plate numberplate licenceplate licenseplate kennzeichen fleetno"
        " immatriculation matricula vin",
        "capacity": WEIGHT,
    },
}
_HORIZON = "horizon payback horizont horizonte planungshorizont betrachtungszeitraum " + _combined(
    "planning time investment payback appraisal evaluation analysis study amortisation amortization"
    " writeoff",
    "horizon period",
)
_DEPOTS = "depots sites warehouses facilities dcs hubs opendepots opensites depotsopen"
_EMITTED = "co2 carbon emission emissions co2emission co2emissions ghg"
SETTING_SYNONYMS: Synonyms = {
    "years": f"{_HORIZON} {_combined(_HORIZON, 'years inyears yrs months inmonths days indays')}"
    " numberofyears noofyears planningyears yearstopayback jahre annees anos",
    "discount_rate": "discount discountratepa annualdiscountrate discountrateperyear wacc"
    " discountratepct discountratepercent costofcapital hurdlerate interestrate zinssatz"
    " kalkulationszins kalkulationszinssatz diskontsatz tauxdactualisation tasadedescuento 折现率",
    "max_depots": _combined("max maximum most maxnumberof maximumnumberof maxnoof atmost", _DEPOTS)
    + " depotlimit sitelimit depotsmax depotsatmost limitondepots maxdepotcount",
    "max_co2": _combined(_EMITTED, "cap limit target budget ceiling max maximum obergrenze"),
    "co2_scope": f"scope {_combined(_EMITTED, 'scope basis boundary')}",
    "speed": "geschwindigkeit durchschnittsgeschwindigkeit vitesse velocidad velocita"
    " snelheid 速度",
    "fuel_price": "fuel diesel fuelcost dieselcost petrolprice gasprice gasolineprice dieselpreis"
    " kraftstoffpreis prixgazole prixcarburant prixdiesel preciodiesel preciocombustible"
    " preciogasoleo prezzogasolio dieselprijs 油价",
    "electricity_price": "electricity electricitycost electricitytariff powerprice energyprice"
    " strompreis prixelectricite precioelectricidad 电价",
    "carbon_price": "carboncost co2cost co2tax co2preis prixco2 prixcarbone precioco2 碳价",
    "co2_per_litre": "co2 emissions co2factor co2emissions dieselco2 fuelco2 emissionsfaktor"
    " dieselemissionfactor fuelemissionfactor carbonintensity",
    "co2_per_kwh": "gridco2 gridfactor gridemissionfactor gridcarbonintensity electricityco2",
    "days_per_year": "working operating ouvres travailles laborables laborablesal lavorativi"
    " werkdagen arbeitstage 工作 工作数",
    "detour": "umwegfaktor circuity circuityfactor",
}
# Words that may stand beside a name without changing what it means.
_ANYWHERE = (
    "total avg average mean est estimated in of the au de du des del la en gps geo decimal ht"
)
_OF_CUSTOMERS = (
    "customer client order line drop delivery shipment net gross id name number no code"
    " forecast size spaces"
    " coordinate coord qty quantity demand"
)
_OF_PAIRS = "id code name location node stop site point"
FILLERS = {
    table: frozenset(f"{_ANYWHERE} {others}".split())
    for table, others in {
        "customers": _OF_CUSTOMERS,
        "orders": _OF_CUSTOMERS,
        "depots": "depot site warehouse facility max maximum id name number no code"
        " coordinate coord"
        " cost costs emissions",
        "vehicle_types": "vehicle vehicles truck van max maximum id name type when cost"
        " costs spaces"
        " positions route use no number",
        "places": "coordinate coord centre center centroid",
        "settings": "co2 vehicle driving travel",
        "distances": f"road driving travel {_OF_PAIRS}",
        "durations": _OF_PAIRS,
        "stops": "",
        "days": "",
    }.items()
}
# Columns by which a site is looked up in the table of places, the most exact first.
PLACE_KEYS: Synonyms = {
    "address": "adresse anschrift direccion indirizzo 地址",
    "postcode": "postalcode zip zipcode outcode plz postleitzahl codepostal cp codigopostal 邮编",
    "town": "city ort stadt ville ciudad citta plaats 城市",
    "place": "location placename standort lieu",
}
# Columns that tell towns of one name apart.
REGIONS: Synonyms = {
    "country": "countrycode countryregion land pays pais paese",
    "state": "st statecode stateprovince",
}
